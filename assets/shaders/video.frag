#version 330 core
uniform sampler2D colour;
uniform sampler2D depth; // blue is the mask to tint
uniform vec4 tint;
in vec2 place;
out vec4 result;

void main()
{
    vec4 pixel = texture(colour, place);
    ivec2 square = ivec2(gl_FragCoord.xy) / 12;
    float behind = ((square.x + square.y) & 1) == 0 ? 0.25 : 0.35;
    result = vec4(mix(vec3(behind), pixel.rgb, pixel.a), 1.0);
    if (tint.a > 0.0) {
        result.rgb = mix(result.rgb, tint.rgb, tint.a * textureLod(depth, place, 0.0).b);
    }
}
