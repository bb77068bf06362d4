#version 330 core
layout(location = 0) in vec3 position;
uniform mat4 world_to_clip;
uniform vec3 colour;
out vec3 tint;

void main()
{
    gl_Position = world_to_clip * vec4(position, 1.0);
    tint = colour;
}
