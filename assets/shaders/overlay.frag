#version 330 core
uniform sampler2D colour;
in vec2 place;
out vec4 result;

void main()
{
    result = texture(colour, place);
}
