/* The networks against their reference implementation, and fetching them from a server of the test's own. */
#include "engine/networks/dino.h"
#include "engine/networks/models.h"
#include "engine/networks/sam.h"
#include "tests/support/support.h"

#include <gio/gio.h>

/* A disc on waves. */
static SsGrid *picture_of(SsSize size)
{
    SsGrid *picture = ss_grid_new(size, 3, ss_bounds_of_size(size));
    for (int c = 0; c < 3; c++) {
        SS_EACH_CELL (picture, x, y) {
            const bool is_inside = hypot(x - size.width * 0.5, y - size.height * 0.45) < size.height * 0.25;
            *ss_grid_at(picture, c, x, y) =
                (float)(is_inside ? 220 - 70 * c : 100 + 50 * sin(x * 0.07 * (c + 1)) * cos(y * 0.05));
        }
    }
    return picture;
}

/* At places spread evenly from the first value to the last. */
static void assert_samples(const float *values, int count, const float *wanted, int samples, float tolerance)
{
    for (int i = 0; i < samples; i++) {
        g_assert_cmpfloat_with_epsilon(values[(count - 1) * i / (samples - 1)], wanted[i], tolerance);
    }
}

/* The values are those of Transformers 4.46. DINOv2 was read after its ninth block and final norm. SAM was
 * given the top left 14 x 14 of its position tables. */
static void *compare_with_reference(SsWork *work, int unused G_GNUC_UNUSED, void *user)
{
    SsWeights *const *models = ss_models_for(work);
    g_autoptr(SsGrid) small = picture_of((SsSize){112, 84});
    g_autoptr(SsImage) features = ss_dino_describe(work, models[SS_MODEL_DINO], small);
    g_autofree float *described = ss_image_read(features);
    assert_samples(described, 18432,
                   (float[]){-2.1199F, -1.9568F, 1.7736F, 0.4007F, 2.6907F, 0.1186F, 2.6389F, -11.4991F}, 8,
                   0.01F);

    g_autoptr(SsGrid) large = picture_of((SsSize){224, 224});
    g_autoptr(SsImage) encoded = ss_sam_encode(work, models[SS_MODEL_SAM], large);
    g_autofree float *tokens = ss_image_read(encoded);
    assert_samples(tokens, 50176,
                   (float[]){-0.0283F, 0.0478F, 0.0012F, 0.0255F, 0.0092F, 0.0344F, 0.0117F, -0.0058F}, 8,
                   0.001F);
    float quality[SS_SAM_MASKS];
    g_autoptr(SsGrid) logits =
        ss_sam_decode(work, models[SS_MODEL_SAM], encoded, large,
                      &(SsPrompt){{50, 40, 172, 160}, 1, {{112, 100}}, {true}}, quality);
    assert_samples(
        logits->values, 12544,
        (float[]){-11.9843F, -9.2932F, -18.7238F, -23.2329F, -17.7335F, -17.5999F, -12.3713F, -13.4778F}, 8,
        0.05F);
    assert_samples(quality, 4, (float[]){0.9442F, 0.9643F, 0.9745F, 0.9381F}, 4, 0.002F);
    return user;
}

static void test_reference(void)
{
    if (ss_test_use_models()) {
        ss_shell("ffmpeg -v error -f lavfi -i color=s=32x32 -frames:v 1 any.png");
        g_autoptr(SsScene) scene =
            ss_scene_open("any.png", &(SsAnalysisSettings){SS_DEFAULT_RATE}, &(SsResources){0}, NULL);
        g_assert_nonnull(ss_scene_run(scene, &(SsJob){0}, compare_with_reference, NULL, 0, scene, NULL));
    }
}

#define CONTENT "0123456789abcdefghij"

typedef struct {
    GSocketListener *listener;
    const char *const *replies;
    GString *requests;
} Server;

static void *serve(void *data)
{
    const Server *server = data;
    for (const char *const *reply = server->replies; *reply; reply++) {
        g_autoptr(GSocket) client = g_socket_listener_accept_socket(server->listener, NULL, NULL, NULL);
        char request[2048];
        const gssize length = g_socket_receive(client, request, sizeof request, NULL, NULL);
        g_string_append_len(server->requests, request, length);
        g_socket_send(client, *reply, strlen(*reply), NULL, NULL);
    }
    return NULL;
}

static void collect(void *notices, const char *message)
{
    g_string_append(notices, message);
}

/* `heard` gets the requests, then what the user was told. */
static char *fetch_from(const char *const *replies, const char *name, GString *heard, GError **error)
{
    g_autoptr(GSocketListener) listener = g_socket_listener_new();
    g_autoptr(GSocketAddress) any = g_inet_socket_address_new_from_string("127.0.0.1", 0);
    g_autoptr(GSocketAddress) bound = NULL;
    g_assert_true(g_socket_listener_add_address(listener, any, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP,
                                                NULL, &bound, NULL));
    g_autofree char *hub =
        g_strdup_printf("http://127.0.0.1:%d", g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound)));
    g_autofree char *sum = g_compute_checksum_for_string(G_CHECKSUM_SHA256, CONTENT, -1);
    g_autoptr(GString) notices = g_string_new(NULL);
    g_setenv("HF_ENDPOINT", hub, TRUE);
    g_setenv("HF_HUB_OFFLINE", "0", TRUE);
    g_setenv("no_proxy", "127.0.0.1", TRUE);
    Server server = {listener, replies, heard};
    GThread *thread = g_thread_new("server", serve, &server);
    char *path = ss_model_fetch(&(SsModel){name, "abc", sum, sizeof CONTENT - 1},
                                &(SsJob){.notice = collect, .user = notices}, error);
    g_thread_join(thread);
    g_string_append(heard, notices->str);
    return path;
}

static void test_resumes(void)
{
    g_autoptr(GString) heard = g_string_new(NULL);
    g_autofree char *path =
        fetch_from((const char *[]){"HTTP/1.1 200 OK\r\nContent-Length: 20\r\n\r\n01234567",
                                    "HTTP/1.1 206 Partial Content\r\nContent-Range: bytes "
                                    "8-19/20\r\nContent-Length: 12\r\n\r\n89abcdefghij",
                                    NULL},
                   "maker/resumed", heard, NULL);
    g_assert_cmpstr(ss_shell("cat '%s'", path), ==, CONTENT);
    ss_assert_contains(heard->str, "GET /maker/resumed/resolve/abc/model.safetensors");
    ss_assert_contains(heard->str, "Range: bytes=8-");
    ss_assert_contains(heard->str, "bytes) into");
    g_autofree char *again = fetch_from((const char *[]){NULL}, "maker/resumed", heard, NULL);
    g_assert_cmpstr(again, ==, path);
}

static void test_refuses_another_file(void)
{
    const char *const cases[][2] = {
        {"HTTP/1.1 200 OK\r\nContent-Length: 20\r\n\r\n0123456789ABCDEFGHIJ", "wrong SHA-256"},
        {"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n", "404"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) heard = g_string_new(NULL);
        g_autoptr(GError) error = NULL;
        g_assert_null(fetch_from((const char *[]){cases[i][0], NULL}, "maker/wrong", heard, &error));
        ss_assert_contains(error->message, cases[i][1]);
        g_assert_cmpstr(ss_shell("find . -path '*wrong*' -size +0 -type f"), ==, "");
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/models/reference", test_reference);
    g_test_add_func("/networks/resumes", test_resumes);
    g_test_add_func("/networks/refuses-another-file", test_refuses_another_file);
    return ss_test_run();
}
