#version 330 core
uniform sampler2D depth;
uniform vec2 range; // inverse depth: far, near
in vec2 place;
out vec4 result;

// Lightness rises steadily from far to near.
const vec3 stops[6] = vec3[](vec3(0.03, 0.03, 0.15), vec3(0.24, 0.09, 0.45), vec3(0.56, 0.16, 0.50),
                             vec3(0.87, 0.30, 0.39), vec3(0.99, 0.62, 0.42), vec3(0.99, 0.96, 0.74));

void main()
{
    float nearness = clamp((texture(depth, place).r - range.x) / (range.y - range.x), 0.0, 1.0) * 5.0;
    vec3 colour = stops[0];
    for (int i = 1; i < 6; i++) {
        colour = mix(colour, stops[i], clamp(nearness - float(i - 1), 0.0, 1.0));
    }
    result = vec4(colour, 1.0);
}
