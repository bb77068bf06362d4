"""V-BM3D and MVTools as functions from RGB frames to RGB frames."""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np

try:
    import vapoursynth as vs
except ImportError:
    vs = None

# Orthonormal, so that white noise in RGB stays white and equally strong.
OPPONENT = np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]], np.float32) / np.sqrt([[3], [2], [6]], dtype=np.float32)
# Brings the channels into 0 to 1.
SHRINK = 1 / np.sqrt(3, dtype=np.float32)
OFFSET = np.array([0, 0.5, 0.5], np.float32)


def clip_of(frames: np.ndarray) -> vs.VideoNode:
    def fill(n: int, f: vs.VideoFrame) -> vs.VideoFrame:
        filled = f.copy()
        planes = frames[n] @ (OPPONENT.T * SHRINK / 255) + OFFSET
        for plane in range(3):
            np.asarray(filled[plane])[:] = planes[..., plane]
        return filled

    blank = vs.core.std.BlankClip(format=vs.YUV444PS, length=len(frames), height=frames.shape[1],
                                  width=frames.shape[2])
    return blank.std.ModifyFrame(blank, fill)


def frames_of(clip: vs.VideoNode, middle_only: bool) -> np.ndarray:
    wanted = clip[len(clip) // 2] if middle_only else clip
    planes = np.stack([np.dstack([np.asarray(frame[plane]) for plane in range(3)]) for frame in wanted.frames()])
    return ((planes - OFFSET) @ (OPPONENT * 255 / SHRINK)).round().clip(0, 255).astype(np.uint8)


def v_bm3d(sigma: float, radius: int, frames: np.ndarray, middle_only: bool) -> np.ndarray:
    """Both passes, with blocks matched on brightness."""
    clip = clip_of(frames)
    shared = {"sigma": [sigma * float(SHRINK)] * 3, "radius": radius, "chroma": True, "block_step": 4}
    basic = vs.core.bm3dcpu.BM3Dv2(clip, **shared)
    return frames_of(vs.core.bm3dcpu.BM3Dv2(clip, ref=basic, **shared), middle_only)


def mvtools(threshold: int, block: int, frames: np.ndarray, middle_only: bool) -> np.ndarray:
    """Six frames each way, with overlapping blocks and half-pixel motion."""
    clip = clip_of(frames).std.Expr("x 65535 *", format=vs.YUV444P16)
    pyramid = vs.core.mv.Super(clip, pel=2)
    vectors = [vs.core.mv.Analyse(pyramid, isb=back, delta=delta, blksize=block, overlap=block // 2)
               for delta in range(1, 7) for back in (True, False)]
    result = vs.core.mv.Degrain6(clip, pyramid, *vectors, thsad=threshold, thscd1=16000)
    return frames_of(result.std.Expr("x 65535 /", format=vs.YUV444PS), middle_only)


def peers(sigma: float) -> dict[str, list[Callable[[np.ndarray, bool], np.ndarray]]]:
    """Each peer's settings to choose from; none for one that is not installed."""
    bm3d = [functools.partial(v_bm3d, sigma * k, radius) for k in (0.8, 1, 1.25, 1.5) for radius in (1, 3)]
    degrain = [functools.partial(mvtools, int(sigma * k), block) for k in (150, 250, 400) for block in (8, 16)]
    return {"V-BM3D": bm3d if vs and hasattr(vs.core, "bm3dcpu") else [],
            "MVTools": degrain if vs and hasattr(vs.core, "mv") else []}
