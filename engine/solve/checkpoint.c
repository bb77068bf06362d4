/* The tracker's findings as bytes for the cache, which checks them: a header, then each frame with its
 * sightings. */
#include "engine/solve/tracker_private.h"

typedef struct {
    guint32 first, frames, was_followed;
    SsPoint drift;
} Header;

typedef struct {
    guint32 sightings, is_bridged, follows_cut;
    SsThumbnail thumbnail;
} Frame;

typedef struct {
    gint32 track;
    SsPoint point;
} Sighting;

GBytes *ss_tracker_save(const SsTracker *tracker, int first)
{
    const SsTracks *tracks = &tracker->tracks;
    if (tracker->waiting->len > 0) {
        return NULL;
    }
    GByteArray *bytes = g_byte_array_new();
    g_byte_array_append(bytes,
                        (guint8 *)&(Header){(guint32)first, tracks->frames->len - (guint32)first,
                                            tracker->was_followed, tracker->drift},
                        sizeof(Header));
    guint cut = 0;
    for (int frame = first; frame < (int)tracks->frames->len; frame++) {
        const GArray *numbers = ss_tracks_in(tracks, frame);
        while (cut < tracks->cuts->len && g_array_index(tracks->cuts, int, cut) < frame) {
            cut++;
        }
        const Frame head = {numbers->len, ss_tracks_were_bridged(tracks, frame),
                            cut < tracks->cuts->len && g_array_index(tracks->cuts, int, cut) == frame,
                            g_array_index(tracks->thumbnails, SsThumbnail, frame)};
        g_byte_array_append(bytes, (const guint8 *)&head, sizeof head);
        for (guint i = 0; i < numbers->len; i++) {
            const int track = g_array_index(numbers, int, i);
            g_byte_array_append(bytes,
                                (guint8 *)&(Sighting){track, ss_track_point(ss_track(tracks, track), frame)},
                                sizeof(Sighting));
        }
    }
    return g_byte_array_free_to_bytes(bytes);
}

static bool has_right_size(const Header *header, size_t size)
{
    size_t used = sizeof *header;
    guint32 frames = 0;
    for (; used + sizeof(Frame) <= size; frames++) {
        used +=
            sizeof(Frame) + ((const Frame *)((const guint8 *)header + used))->sightings * sizeof(Sighting);
    }
    return used == size && frames == header->frames && frames > 0;
}

bool ss_tracker_restore(SsTracker *tracker, GBytes *saved)
{
    SsTracks *tracks = &tracker->tracks;
    size_t size = 0;
    const Header *header = g_bytes_get_data(saved, &size);
    if (size < sizeof *header || header->first != tracks->frames->len || !has_right_size(header, size)) {
        return false;
    }
    const Frame *frame = (const Frame *)(header + 1);
    for (guint32 left = header->frames; left > 0; left--) {
        const Sighting *sighting = (const Sighting *)(frame + 1);
        GArray *numbers = g_array_new(FALSE, FALSE, sizeof(int));
        for (; numbers->len < frame->sightings; sighting++) {
            const int track =
                (guint)sighting->track < tracks->tracks->len ? sighting->track : ss_tracks_begin_one(tracks);
            g_array_append_val(ss_track(tracks, track)->points, sighting->point);
            g_array_append_val(numbers, track);
        }
        if (frame->follows_cut) {
            g_array_append_val(tracks->cuts, tracks->frames->len);
        }
        g_array_append_val(tracks->thumbnails, frame->thumbnail);
        g_ptr_array_add(tracks->frames, numbers);
        g_byte_array_append(tracks->bridged, &(guint8){frame->is_bridged != 0}, 1);
        frame = (const Frame *)sighting;
    }
    tracker->drift = header->drift;
    tracker->was_followed = header->was_followed;
    return true;
}
