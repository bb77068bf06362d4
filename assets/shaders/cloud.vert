#version 330 core
// One point for each cell of a grid over the frame, placed by the frame's own depth and lens.
uniform sampler2D colour;
uniform sampler2D depth;
uniform ivec2 grid;
uniform vec4 lens; // focal length and centre, over the picture's size
uniform float distortion;
uniform float farthest;
uniform float point_size; // on the screen, for a point as far from the eye as from its camera
uniform mat4 camera_to_clip;
out vec3 tint;

void main()
{
    vec2 place = (vec2(gl_VertexID % grid.x, gl_VertexID / grid.x) + 0.5) / vec2(grid);
    vec2 distorted = (place - lens.zw) / lens.xy;
    vec2 ray = distorted / max(1.0 + distortion * dot(distorted, distorted), 0.05);
    float inverse_depth = texelFetch(depth, ivec2(place * vec2(textureSize(depth, 0))), 0).r;
    float z = min(1.0 / max(inverse_depth, 1e-3), farthest);
    gl_Position = camera_to_clip * vec4(ray * z, z, 1.0);
    gl_PointSize = clamp(point_size * z / gl_Position.w, 1.0, 12.0);
    tint = textureLod(colour, place, 0.0).rgb;
}
