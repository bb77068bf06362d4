#version 330 core
uniform sampler2D depth;
uniform vec2 range; // inverse depth: far, near
uniform vec3 stops[6];
uniform bool shows_confidence;
in vec2 place;
out vec4 result;

void main()
{
    vec2 found = texture(depth, place).rg;
    float nearness = clamp((found.r - range.x) / (range.y - range.x), 0.0, 1.0) * 5.0;
    vec3 colour = stops[0];
    for (int i = 1; i < 6; i++) {
        colour = mix(colour, stops[i], clamp(nearness - float(i - 1), 0.0, 1.0));
    }
    result = vec4(shows_confidence ? vec3(sqrt(clamp(found.g, 0.0, 1.0))) : colour, 1.0);
}
