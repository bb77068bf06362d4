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
uniform vec4 highlight; // for the mask in the depth's blue
out vec3 tint;

void main()
{
    vec2 place = (vec2(gl_VertexID % grid.x, gl_VertexID / grid.x) + 0.5) / vec2(grid);
    vec2 distorted = (place - lens.zw) / lens.xy;
    vec2 ray = distorted / max(1.0 + distortion * dot(distorted, distorted), 0.05);
    float inverse_depth = textureLod(depth, place, 0.0).r;
    vec2 cell = 1.0 / vec2(grid);
    vec2 jump = vec2(textureLod(depth, place + vec2(cell.x, 0.0), 0.0).r,
                     textureLod(depth, place + vec2(0.0, cell.y), 0.0).r) - inverse_depth;
    float z = min(1.0 / max(inverse_depth, 1e-3), farthest);
    gl_Position = camera_to_clip * vec4(ray * z, z, 1.0);
    gl_PointSize = clamp(point_size * z / gl_Position.w, 1.0, 12.0);
    // A point on a jump in depth belongs to neither side, and would hang in the air.
    if (length(jump) > 0.03 * max(inverse_depth, 1.0 / farthest)) {
        gl_Position = vec4(0.0, 0.0, 2.0, 1.0);
    }
    tint = mix(textureLod(colour, place, 0.0).rgb, highlight.rgb, highlight.a * textureLod(depth, place, 0.0).b);
}
