#include "engine/networks/download.h"

#include <curl/curl.h>
#include <errno.h>
#include <sys/file.h>
#include <unistd.h>

#define MOST_FRUITLESS_TRIES 5
#define PATIENCE_SECONDS 20L
#define LONGEST_WAIT_SECONDS 300

typedef struct {
    const SsDownload *download;
    const SsJob *job;
    FILE *file;
    gint64 done;
    bool has_reached_server;

    /* Of the present request: */
    CURL *curl;
    gint64 position; /* in the file, of the next byte to come; -1 before the first */
    bool is_another_file;
} Transfer;

typedef struct {
    CURLcode code;
    long status;
    curl_off_t retry_after; /* seconds; 0 if the server did not say */
    char detail[CURL_ERROR_SIZE];
} Reply;

static const char *header(const Transfer *transfer, const char *name)
{
    struct curl_header *found = NULL;
    return curl_easy_header(transfer->curl, name, 0, CURLH_HEADER, -1, &found) == CURLHE_OK ? found->value
                                                                                            : "";
}

/* Where in our file the body starts; -1 if it is something else, such as a sign-in page. */
static gint64 start_of_body(const Transfer *transfer, long status)
{
    if (status == 206) {
        const char *range = header(transfer, "Content-Range");
        const char *total = strchr(range, '/');
        const gint64 first = g_ascii_strtoll(range + strcspn(range, "0123456789"), NULL, 10);
        return total && g_ascii_strtoll(total + 1, NULL, 10) == transfer->download->bytes &&
                       first <= transfer->done
                   ? first
                   : -1;
    }
    curl_off_t length = -1;
    curl_easy_getinfo(transfer->curl, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &length);
    const bool is_page = strcasestr(header(transfer, "Content-Type"), "html");
    return !is_page && (length < 0 || length == transfer->download->bytes) ? 0 : -1;
}

static size_t receive(char *data, size_t size G_GNUC_UNUSED, size_t count, void *user)
{
    Transfer *transfer = user;
    long status = 0;
    curl_easy_getinfo(transfer->curl, CURLINFO_RESPONSE_CODE, &status);
    if (status != 200 && status != 206) {
        return 0;
    }
    transfer->position = transfer->position < 0 ? start_of_body(transfer, status) : transfer->position;
    if (transfer->position < 0 || transfer->position + (gint64)count > transfer->download->bytes) {
        transfer->is_another_file = true;
        return 0;
    }
    /* A server that ignores ranges sends again what we have. */
    const size_t known = MIN(count, (size_t)(transfer->done - transfer->position));
    const size_t written = fwrite(data + known, 1, count - known, transfer->file);
    transfer->position += (gint64)count;
    transfer->done += (gint64)written;
    return known + written;
}

static int report(void *user, curl_off_t expected G_GNUC_UNUSED, curl_off_t received G_GNUC_UNUSED,
                  curl_off_t to_send G_GNUC_UNUSED, curl_off_t sent G_GNUC_UNUSED)
{
    const Transfer *transfer = user;
    const int megabyte = 1000000;
    ss_job_report(transfer->job, _("Fetching a model (MB)"), (int)(transfer->done / megabyte),
                  (int)MAX(transfer->download->bytes / megabyte, 1));
    return !ss_job_continues(transfer->job, NULL);
}

static void configure(CURL *curl, Transfer *transfer)
{
    curl_easy_setopt(curl, CURLOPT_URL, transfer->download->url);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
    curl_easy_setopt(curl, CURLOPT_MAXREDIRS, 10L);

    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "scenespace");
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, PATIENCE_SECONDS);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 100L);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, 3 * PATIENCE_SECONDS);
    g_autofree char *range = transfer->done ? g_strdup_printf("%" G_GINT64_FORMAT "-", transfer->done) : NULL;
    curl_easy_setopt(curl, CURLOPT_RANGE, range);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, receive);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, transfer);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, report);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, transfer);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    /* libcurl keeps this from any other host, port or scheme. */
    if (transfer->download->token) {
        curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, transfer->download->token);
    }
    /* The curl tool reads these, but the library does not. */
    const char *authorities =
        g_getenv("CURL_CA_BUNDLE") ? g_getenv("CURL_CA_BUNDLE") : g_getenv("SSL_CERT_FILE");
    if (authorities && *authorities) {
        curl_easy_setopt(curl, CURLOPT_CAINFO, authorities);
    }
}

static bool cut_to(Transfer *transfer, gint64 bytes)
{
    transfer->done = bytes;
    return fflush(transfer->file) == 0 && ftruncate(fileno(transfer->file), bytes) == 0;
}

static void request(Transfer *transfer, Reply *reply)
{
    const gint64 before = transfer->done;
    CURL *curl = transfer->curl = curl_easy_init();
    *reply = (Reply){CURLE_FAILED_INIT};
    transfer->position = -1;
    if (curl) {
        configure(curl, transfer);
        curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, reply->detail);
        reply->code = curl_easy_perform(curl);
        curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &reply->status);
        curl_easy_getinfo(curl, CURLINFO_RETRY_AFTER, &reply->retry_after);
        curl_easy_cleanup(curl);
    }
    transfer->has_reached_server |= reply->status > 0;
    /* One of no stated length shows only at its end. */
    transfer->is_another_file |=
        reply->code == CURLE_OK && reply->status == 200 && transfer->done < transfer->download->bytes;
    if (transfer->is_another_file) {
        cut_to(transfer, before);
    }
}

static bool is_worth_repeating(const Transfer *transfer, const Reply *reply)
{
    return transfer->has_reached_server && !transfer->is_another_file && !ferror(transfer->file) &&
           (reply->status < 400 || reply->status == 429 || reply->status >= 500) &&
           reply->retry_after <= LONGEST_WAIT_SECONDS;
}

static bool explain(const Transfer *transfer, const Reply *reply, GError **error)
{
    const char *detail = *reply->detail ? reply->detail : curl_easy_strerror(reply->code);
    if (transfer->is_another_file) {
        return ss_fail(error, _("the server sent another file, perhaps a sign-in page"));
    }
    if (reply->status == 404 || reply->status == 410) {
        g_set_error(error, SS_ERROR, SS_ERROR_NOT_FOUND, _("the server has no such file: %ld"),
                    reply->status);
        return false;
    }
    if (reply->retry_after > LONGEST_WAIT_SECONDS) {
        return ss_fail(error, _("the server is busy, and asks for %ld minutes"),
                       (long)(reply->retry_after / 60));
    }
    if (reply->status >= 400) {
        return ss_fail(error,
                       reply->status == 401 && transfer->download->token
                           ? _("the server refuses the token: %ld")
                           : _("the server answered %ld"),
                       reply->status);
    }
    return ss_fail(error, transfer->has_reached_server ? "%s" : _("the server cannot be reached: %s"),
                   detail);
}

static bool wait_for(double seconds, const SsJob *job, GError **error)
{
    const gint64 end = g_get_monotonic_time() + (gint64)(seconds * G_USEC_PER_SEC);
    while (g_get_monotonic_time() < end && ss_job_continues(job, NULL)) {
        g_usleep(G_USEC_PER_SEC / 20);
    }
    return ss_job_continues(job, error);
}

static bool download_into(FILE *file, const SsDownload *download, const SsJob *job, GError **error)
{
    /* Another program, such as a farm's next job, may be fetching it already. */
    while (flock(fileno(file), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        if (!wait_for(0.2, job, error)) {
            return false;
        }
    }
    Transfer transfer = {download, job, file, lseek(fileno(file), 0, SEEK_END)};
    if (transfer.done > download->bytes) {
        cut_to(&transfer, 0);
    }
    Reply reply = {0};
    for (int fruitless = 0; transfer.done < download->bytes;) {
        const gint64 before = transfer.done;
        request(&transfer, &reply);
        fruitless = transfer.done > before ? 0 : fruitless + 1;
        if (fruitless == MOST_FRUITLESS_TRIES || !is_worth_repeating(&transfer, &reply) ||
            !wait_for(reply.retry_after > 0 ? (double)reply.retry_after : 0.25 * ((1 << fruitless) - 1), job,
                      NULL)) {
            break;
        }
    }
    if (fflush(file) != 0 || ferror(file)) {
        return ss_fail(error, _("%s cannot be written"), download->path);
    }
    return ss_job_continues(job, error) &&
           (transfer.done == download->bytes || explain(&transfer, &reply, error));
}

bool ss_download(const SsDownload *download, const SsJob *job, GError **error)
{
    FILE *file = fopen(download->path, "abe");
    if (!file) {
        return ss_fail(error, "%s: %s", download->path, g_strerror(errno));
    }
    const bool is_whole = download_into(file, download, job, error);
    fclose(file);
    return is_whole;
}
