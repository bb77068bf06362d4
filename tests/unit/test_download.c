/* Fetching a model from servers of the test's own, which give set replies in turn. */
#include "engine/networks/models.h"
#include "tests/support/support.h"

#include <gio/gio.h>

#define CONTENT "0123456789abcdefghij"
#define REPLY(status, rest) "HTTP/1.1 " status "\r\nConnection: close\r\n" rest
#define BARE(status) REPLY(status, "Content-Length: 0\r\n\r\n")
#define WHOLE(body) REPLY("200 OK", "Content-Length: 20\r\n\r\n" body)
#define FROM(first, length, body) \
    REPLY("206 Partial Content", \
          "Content-Range: bytes " #first "-19/20\r\nContent-Length: " #length "\r\n\r\n" body)
#define REPLIES(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef struct {
    GSocketListener *listener;
    const char *const *replies;
    GString *requests;
    GCancellable *stop;
    GThread *thread;
    char *url;
} Server;

static void *serve(void *data)
{
    Server *server = data;
    for (; *server->replies; server->replies++) {
        g_autoptr(GSocket) client =
            g_socket_listener_accept_socket(server->listener, NULL, server->stop, NULL);
        if (!client) {
            break;
        }
        char request[2048];
        const gssize length = g_socket_receive(client, request, sizeof request, NULL, NULL);
        g_string_append_len(server->requests, request, length);
        g_socket_send(client, *server->replies, strlen(*server->replies), NULL, NULL);
    }
    g_socket_listener_close(server->listener);
    return NULL;
}

static void start(Server *server, const char *host, const char *const *replies)
{
    *server = (Server){g_socket_listener_new(), replies, g_string_new(NULL), g_cancellable_new()};
    g_autoptr(GSocketAddress) any = g_inet_socket_address_new_from_string("127.0.0.1", 0);
    g_autoptr(GSocketAddress) bound = NULL;
    g_assert_true(g_socket_listener_add_address(server->listener, any, G_SOCKET_TYPE_STREAM,
                                                G_SOCKET_PROTOCOL_TCP, NULL, &bound, NULL));
    server->url =
        g_strdup_printf("http://%s:%d", host, g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound)));
    server->thread = g_thread_new("server", serve, server);
}

/* Every reply must have been asked for. Returns the requests. */
static const char *finish(Server *server)
{
    g_cancellable_cancel(server->stop);
    g_thread_join(server->thread);
    g_assert_null(*server->replies);
    const char *requests = g_intern_string(server->requests->str);
    g_string_free(server->requests, TRUE);
    g_object_unref(server->listener);
    g_object_unref(server->stop);
    g_free(server->url);
    return requests;
}

typedef struct {
    const char *requests, *complaint;
} Outcome;

static Outcome fetch(const char *name, const char *const *replies)
{
    Server hub;
    start(&hub, "127.0.0.1", replies);
    g_setenv("HF_ENDPOINT", hub.url, TRUE);
    g_autofree char *sum = g_compute_checksum_for_string(G_CHECKSUM_SHA256, CONTENT, -1);
    g_autoptr(GError) error = NULL;
    g_autofree char *path =
        ss_model_fetch(&(SsPretrained){name, "abc", sum, sizeof CONTENT - 1}, &(SsJob){0}, &error);
    if (path) {
        g_assert_cmpstr(ss_shell("cat '%s'", path), ==, CONTENT);
    }
    return (Outcome){finish(&hub), error ? g_intern_string(error->message) : ""};
}

static void test_goes_on_while_more_arrives(void)
{
    const Outcome outcome =
        fetch("maker/dropped",
              REPLIES(WHOLE("01"), FROM(2, 18, "23"), FROM(4, 16, "45"), FROM(6, 14, "67"), FROM(8, 12, "89"),
                      FROM(10, 10, "ab"), FROM(12, 8, ""), FROM(12, 8, "cdefghij")));
    g_assert_cmpstr(outcome.complaint, ==, "");
    ss_assert_contains(outcome.requests, "GET /maker/dropped/resolve/abc/model.safetensors");
    ss_assert_contains(outcome.requests, "Range: bytes=8-");
    g_assert_cmpstr(fetch("maker/dropped", (const char *const[]){NULL}).complaint, ==, "");
    g_assert_cmpstr(fetch("maker/no-ranges", REPLIES(WHOLE("01234"), WHOLE(CONTENT))).complaint, ==, "");
}

static void test_falls_back_to_main(void)
{
    const Outcome outcome = fetch("maker/moved", REPLIES(BARE("404 Not Found"), WHOLE(CONTENT)));
    g_assert_cmpstr(outcome.complaint, ==, "");
    ss_assert_contains(outcome.requests, "/resolve/main/");
    ss_assert_contains(fetch("maker/gone", REPLIES(BARE("404 Not Found"), BARE("404 Not Found"))).complaint,
                       "404");
    ss_assert_contains(
        fetch("maker/changed", REPLIES(BARE("404 Not Found"), WHOLE("0123456789ABCDEFGHIJ"))).complaint,
        "wrong SHA-256");
    g_assert_cmpstr(ss_shell("find . -path '*changed*' -size +0 -type f"), ==, "");
}

static void test_waits_for_a_busy_server(void)
{
    const gint64 started = g_get_monotonic_time();
    g_assert_cmpstr(
        fetch("maker/busy", REPLIES(BARE("503 Unavailable"),
                                    REPLY("429 Too Many", "Retry-After: 2\r\nContent-Length: 4\r\n\r\nwait"),
                                    WHOLE(CONTENT)))
            .complaint,
        ==, "");
    g_assert_cmpint(g_get_monotonic_time() - started, >, (gint64)2 * G_USEC_PER_SEC);
    ss_assert_contains(
        fetch("maker/closed", REPLIES(REPLY("429 Too Many", "Retry-After: 3600\r\n\r\n"))).complaint,
        "60 minutes");
}

static void test_a_sign_in_page_spoils_nothing(void)
{
    const char *const pages[] = {
        REPLY("200 OK", "Content-Type: text/html\r\nContent-Length: 20\r\n\r\n<p>Please sign in<p>"),
        REPLY("200 OK", "Content-Length: 14\r\n\r\nPlease sign in"), REPLY("200 OK", "\r\nPlease sign in")};
    ss_assert_contains(fetch("maker/hotel", REPLIES(WHOLE("01234567"), BARE("403 Forbidden"))).complaint,
                       "403");
    for (size_t i = 0; i < G_N_ELEMENTS(pages); i++) {
        ss_assert_contains(fetch("maker/hotel", REPLIES(pages[i])).complaint, "sign-in page");
        g_assert_cmpstr(ss_shell("cat 'new/folder/hotel/model.safetensors.part'"), ==, "01234567");
    }
    g_assert_cmpstr(fetch("maker/hotel", REPLIES(FROM(8, 12, "89abcdefghij"))).complaint, ==, "");

    ss_shell("mkdir new/folder/spoilt && printf '<p>' > new/folder/spoilt/model.safetensors.part");
    g_assert_cmpstr(
        fetch("maker/spoilt", REPLIES(FROM(3, 17, "3456789abcdefghij"), WHOLE(CONTENT))).complaint, ==, "");
}

static void test_the_token_stays_with_the_hub(void)
{
    Server store;
    start(&store, "localhost", REPLIES(WHOLE(CONTENT)));
    g_autofree char *redirect =
        g_strdup_printf(REPLY("302 Found", "Location: %s/blob\r\nContent-Length: 5\r\n\r\nFound"), store.url);
    g_setenv("HF_TOKEN", "secret\n", TRUE);
    const Outcome outcome = fetch("maker/private", REPLIES(redirect));
    ss_assert_contains(fetch("maker/refused", REPLIES(BARE("401 Unauthorized"))).complaint,
                       "refuses the token");
    g_unsetenv("HF_TOKEN");
    g_assert_cmpstr(outcome.complaint, ==, "");
    ss_assert_contains(outcome.requests, "Authorization: Bearer secret\r\n");
    g_assert_null(strstr(finish(&store), "secret"));
}

/* Only the second may make other tests skip. */
static void test_a_refusal_is_no_lost_connection(void)
{
    g_assert_false(ss_hub_is_unreachable(fetch("maker/denied", REPLIES(BARE("403 Forbidden"))).complaint));
    /* That server has closed its port. */
    g_auto(SsRun) run = ss_run("scenespace models --fetch --models another/folder -q");
    g_assert_true(ss_hub_is_unreachable(run.err));
    ss_shell("test -d another/folder");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_setenv("HF_HUB_OFFLINE", "0", TRUE);
    g_setenv("no_proxy", "127.0.0.1,localhost", TRUE);
    g_unsetenv("HF_TOKEN");
    ss_models_use_folder("new/folder");
    g_test_add_func("/download/goes-on-while-more-arrives", test_goes_on_while_more_arrives);
    g_test_add_func("/download/falls-back-to-main", test_falls_back_to_main);
    g_test_add_func("/download/waits-for-a-busy-server", test_waits_for_a_busy_server);
    g_test_add_func("/download/a-sign-in-page-spoils-nothing", test_a_sign_in_page_spoils_nothing);
    g_test_add_func("/download/the-token-stays-with-the-hub", test_the_token_stays_with_the_hub);
    g_test_add_func("/download/a-refusal-is-no-lost-connection", test_a_refusal_is_no_lost_connection);
    return ss_test_run();
}
