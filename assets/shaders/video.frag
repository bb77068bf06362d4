#version 330 core
uniform sampler2D colour;
in vec2 place;
out vec4 result;

void main()
{
    vec4 pixel = texture(colour, place);
    ivec2 square = ivec2(gl_FragCoord.xy) / 12;
    float behind = ((square.x + square.y) & 1) == 0 ? 0.25 : 0.35;
    result = vec4(mix(vec3(behind), pixel.rgb, pixel.a), 1.0);
}
