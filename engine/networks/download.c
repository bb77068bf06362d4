#include "engine/networks/download.h"

#include <curl/curl.h>
#include <errno.h>
#include <sys/file.h>
#include <unistd.h>

#define ATTEMPTS 4
#define PATIENCE_SECONDS 20L

typedef struct {
    FILE *file;
    gint64 done, bytes;
    const SsJob *job;
} Transfer;

static size_t receive(char *data, size_t size, size_t count, void *user)
{
    Transfer *transfer = user;
    const size_t written =
        transfer->done + (gint64)count <= transfer->bytes ? fwrite(data, size, count, transfer->file) : 0;
    transfer->done += (gint64)written;
    return written;
}

static int report(void *user, curl_off_t expected G_GNUC_UNUSED, curl_off_t received G_GNUC_UNUSED,
                  curl_off_t to_send G_GNUC_UNUSED, curl_off_t sent G_GNUC_UNUSED)
{
    const Transfer *transfer = user;
    const int megabyte = 1000000;
    ss_job_report(transfer->job, _("Fetching a model (MB)"), (int)(transfer->done / megabyte),
                  (int)MAX(transfer->bytes / megabyte, 1));
    return !ss_job_continues(transfer->job, NULL);
}

static CURLcode request(const char *url, Transfer *transfer, char detail[CURL_ERROR_SIZE])
{
    CURL *curl = curl_easy_init();
    if (!curl) {
        return CURLE_FAILED_INIT;
    }
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
    curl_easy_setopt(curl, CURLOPT_MAXREDIRS, 10L);
    curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "scenespace");
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, PATIENCE_SECONDS);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 100L);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, 3 * PATIENCE_SECONDS);
    curl_easy_setopt(curl, CURLOPT_RESUME_FROM_LARGE, (curl_off_t)transfer->done);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, receive);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, transfer);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, report);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, transfer);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, detail);
    /* The curl tool reads these, but the library does not. */
    const char *authorities =
        g_getenv("CURL_CA_BUNDLE") ? g_getenv("CURL_CA_BUNDLE") : g_getenv("SSL_CERT_FILE");
    if (authorities && *authorities) {
        curl_easy_setopt(curl, CURLOPT_CAINFO, authorities);
    }
    const CURLcode code = curl_easy_perform(curl);
    curl_easy_cleanup(curl);
    return code;
}

static bool start_again(Transfer *transfer)
{
    transfer->done = 0;
    return fflush(transfer->file) == 0 && ftruncate(fileno(transfer->file), 0) == 0;
}

static bool download_into(FILE *file, const char *url, const char *path, gint64 bytes, const SsJob *job,
                          GError **error)
{
    /* Another program, such as a farm's next job, may be fetching it already. */
    while (flock(fileno(file), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        if (!ss_job_continues(job, error)) {
            return false;
        }
        g_usleep(G_USEC_PER_SEC / 5);
    }
    Transfer transfer = {file, lseek(fileno(file), 0, SEEK_END), bytes, job};
    char detail[CURL_ERROR_SIZE] = "";
    CURLcode code = CURLE_OK;
    for (int attempt = 0; attempt < ATTEMPTS && transfer.done != bytes; attempt++) {
        if ((code == CURLE_RANGE_ERROR || transfer.done > bytes) && !start_again(&transfer)) {
            break;
        }
        const gint64 before = transfer.done;
        code = request(url, &transfer, detail);
        if (!ss_job_continues(job, error)) {
            return false;
        }
        if (transfer.done == before && code != CURLE_RANGE_ERROR) {
            break;
        }
    }
    if (fflush(file) != 0 || ferror(file)) {
        return ss_fail(error, _("%s cannot be written"), path);
    }
    return transfer.done == bytes || ss_fail(error, "%s",
                                             code == CURLE_OK || code == CURLE_WRITE_ERROR
                                                 ? _("the server sent another file")
                                                 : (*detail ? detail : curl_easy_strerror(code)));
}

bool ss_download(const char *url, const char *path, gint64 bytes, const SsJob *job, GError **error)
{
    FILE *file = fopen(path, "abe");
    if (!file) {
        return ss_fail(error, "%s: %s", path, g_strerror(errno));
    }
    const bool is_whole = download_into(file, url, path, bytes, job, error);
    fclose(file);
    return is_whole;
}
