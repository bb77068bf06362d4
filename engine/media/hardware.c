#include "engine/media/hardware.h"

#include <libavutil/hwcontext.h>

/* NVENC takes frames from the host's memory; VA-API needs them on its device. */
int ss_hardware_prepare(AVCodecContext *encoder)
{
    if (!g_str_has_suffix(encoder->codec->name, "_vaapi")) {
        return 0;
    }
    AVBufferRef *device = NULL;
    const int status = av_hwdevice_ctx_create(&device, AV_HWDEVICE_TYPE_VAAPI, NULL, NULL, 0);
    encoder->hw_frames_ctx = status < 0 ? NULL : av_hwframe_ctx_alloc(device);
    av_buffer_unref(&device);
    if (!encoder->hw_frames_ctx) {
        return AVERROR(ENODEV);
    }
    AVHWFramesContext *frames = (AVHWFramesContext *)encoder->hw_frames_ctx->data;
    frames->sw_format = encoder->pix_fmt;
    frames->format = encoder->pix_fmt = AV_PIX_FMT_VAAPI;
    frames->width = encoder->width;
    frames->height = encoder->height;
    return av_hwframe_ctx_init(encoder->hw_frames_ctx);
}

AVFrame *ss_hardware_upload(const AVCodecContext *encoder, const AVFrame *frame)
{
    if (!encoder->hw_frames_ctx) {
        return av_frame_clone(frame);
    }
    g_autoptr(AVFrame) uploaded = av_frame_alloc();
    return av_hwframe_get_buffer(encoder->hw_frames_ctx, uploaded, 0) >= 0 &&
                   av_hwframe_transfer_data(uploaded, frame, 0) >= 0 &&
                   av_frame_copy_props(uploaded, frame) >= 0
               ? g_steal_pointer(&uploaded)
               : NULL;
}

static bool opens(const SsEncoding *encoding, SsSize size)
{
    const AVCodec *codec = avcodec_find_encoder_by_name(encoding->encoder);
    g_autoptr(AVCodecContext) encoder = avcodec_alloc_context3(codec);
    encoder->width = size.width;
    encoder->height = size.height;
    encoder->pix_fmt = encoding->pixel_format;
    encoder->time_base = (AVRational){1, SS_DEFAULT_RATE};
    AVDictionary *options = ss_encoding_options(encoding, &(SsBrightness){0}, size);
    const bool is_open =
        codec && ss_hardware_prepare(encoder) >= 0 && avcodec_open2(encoder, NULL, &options) >= 0;
    av_dict_free(&options);
    return is_open;
}

bool ss_hardware_choose(SsEncoding *encoding, SsSize size)
{
    static const struct {
        const char *software, *hardware;
    } pairs[] = {{"libx264", "h264_nvenc"},
                 {"libx264", "h264_vaapi"},
                 {"libx265", "hevc_nvenc"},
                 {"libx265", "hevc_vaapi"}};
    ss_av_silence();
    const bool is_deep = encoding->pixel_format == AV_PIX_FMT_YUV420P10;
    for (size_t i = 0; i < G_N_ELEMENTS(pairs) && (is_deep || encoding->pixel_format == AV_PIX_FMT_YUV420P);
         i++) {
        SsEncoding trial = *encoding;
        trial.encoder = pairs[i].hardware;
        trial.pixel_format = is_deep ? AV_PIX_FMT_P010 : AV_PIX_FMT_NV12;
        if (g_str_equal(encoding->encoder, pairs[i].software) && opens(&trial, size)) {
            *encoding = trial;
            return true;
        }
    }
    return false;
}
