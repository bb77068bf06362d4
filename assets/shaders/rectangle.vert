#version 330 core
// A rectangle from four vertices with no buffer. `bounds` is left, top, right, bottom in clip space.
uniform vec4 bounds;
uniform vec2 span; // the part of its width that is drawn
out vec2 place;

void main()
{
    place = vec2(span[gl_VertexID & 1], gl_VertexID >> 1);
    gl_Position = vec4(mix(bounds.xy, bounds.zw, place), 0.0, 1.0);
}
