#version 330 core
uniform sampler2D colour;
uniform sampler2D depth; // blue is the mask to tint
uniform vec4 tint;
uniform bool outlines;
in vec2 place;
out vec4 result;

void main()
{
    vec4 pixel = texture(colour, place);
    ivec2 square = ivec2(gl_FragCoord.xy) / 12;
    float behind = ((square.x + square.y) & 1) == 0 ? 0.25 : 0.35;
    result = vec4(mix(vec3(behind), pixel.rgb, pixel.a), 1.0);
    vec2 reach = fwidth(place) * 0.8;
    if (tint.a > 0.0 && outlines) {
        float inside = 0.0;
        for (int corner = 0; corner < 4; corner++) {
            vec2 way = vec2(corner & 1, corner >> 1) * 2.0 - 1.0;
            inside += step(0.5, textureLod(depth, place + way * reach, 0.0).b) / 4.0;
        }
        result.rgb = mix(result.rgb, tint.rgb, 4.0 * inside * (1.0 - inside));
    } else if (tint.a > 0.0) {
        result.rgb = mix(result.rgb, tint.rgb, tint.a * textureLod(depth, place, 0.0).b);
    }
}
