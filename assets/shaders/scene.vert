#version 330 core
// The whole scene's points, tinted inside a box.
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 own_colour;
uniform mat4 world_to_clip;
uniform mat3 box_axes;
uniform vec3 box_centre;
uniform vec3 box_size;
uniform vec4 highlight;
out vec3 tint;

void main()
{
    gl_Position = world_to_clip * vec4(position, 1.0);
    bool inside = all(lessThan(abs((position - box_centre) * box_axes), box_size / 2.0));
    tint = mix(own_colour.rgb, highlight.rgb, inside ? highlight.a : 0.0);
}
