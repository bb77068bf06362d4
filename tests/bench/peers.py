"""Scenespace beside free denoisers and COLMAP, in one run and on the same frames."""

import argparse
import functools
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import peers_vapoursynth

FRAMES = 31
SCORED = slice(13, 18)
# Peers are tuned on the middle frame of this part.
TUNING = slice(9, 22)

Denoiser = Callable[[np.ndarray, bool], np.ndarray]


@dataclass
class Bench:
    program: Path
    folder: Path
    clean: np.ndarray
    noisy: np.ndarray


def run(*words: object, feed: bytes | None = None) -> bytes:
    command = [str(word) for word in words]
    done = subprocess.run(command, input=feed, capture_output=True, check=False)
    if done.returncode:
        raise SystemExit(f"{command[0]} failed: {done.stderr.decode(errors='replace')[-500:]}")
    return done.stdout


def decode(program: Path, clip: Path, folder: Path) -> np.ndarray:
    run(program, "render", clip, "--frames", f"0-{FRAMES - 1}", "-o", folder / "clean%03d.png")
    first = (folder / "clean000.png").read_bytes()
    width, height = (int.from_bytes(first[at:at + 4], "big") for at in (16, 20))
    return read_images(folder / "clean%03d.png", (FRAMES, height, width, 3))


def read_images(pattern: Path, shape: tuple[int, ...]) -> np.ndarray:
    pixels = run("ffmpeg", "-i", pattern, "-f", "rawvideo", "-pix_fmt", "rgb24", "-")
    return np.frombuffer(pixels, np.uint8).reshape(shape)


def through_ffmpeg(frames: np.ndarray, *output: object) -> bytes:
    size = f"{frames.shape[2]}x{frames.shape[1]}"
    return run("ffmpeg", "-f", "rawvideo", "-pix_fmt", "rgb24", "-s", size, "-i", "-", *output,
               feed=frames.tobytes())


def psnr(result: np.ndarray, clean: np.ndarray) -> float:
    return float(10 * np.log10(255**2 / np.mean((result.astype(np.float32) - clean) ** 2)))


def ffmpeg_filter(graph: str, frames: np.ndarray, middle_only: bool) -> np.ndarray:
    if middle_only and "hqdn3d" not in graph and "atadenoise" not in graph:
        frames = frames[len(frames) // 2:][:1]
    pixels = through_ffmpeg(frames, "-vf", graph, "-f", "rawvideo", "-pix_fmt", "rgb24", "-")
    result = np.frombuffer(pixels, np.uint8).reshape(frames.shape)
    return result[len(result) // 2:][:1] if middle_only else result


def ffmpeg_peers(sigma: float) -> dict[str, list[Denoiser]]:
    graphs = {
        "FFmpeg dctdnoiz": [f"dctdnoiz=sigma={sigma * k}" for k in (0.6, 0.75, 0.9, 1.05)],
        "FFmpeg nlmeans": [f"format=yuv444p,nlmeans=s={max(sigma * k, 1)}" for k in (0.25, 0.35, 0.5)],
        "FFmpeg hqdn3d": [f"format=yuv444p,hqdn3d={sigma * k}:{sigma * 2 * k}:{sigma * t}:{sigma * t}"
                          for k in (0.5, 1) for t in (0.4, 0.8)],
    }
    return {name: [functools.partial(ffmpeg_filter, graph) for graph in choices]
            for name, choices in graphs.items()}


def measure_ours(bench: Bench, method: str) -> tuple[float, float]:
    """From nothing cached, and with the reading and writing of files that the peers are spared."""
    start = time.monotonic()
    run(bench.program, "render", bench.folder / "noisy", "--effect", "denoise", "--set", f"method={method}",
        "--cache", bench.folder / method, "-o", bench.folder / f"{method}%03d.tif")
    seconds = time.monotonic() - start
    result = read_images(bench.folder / f"{method}%03d.tif", bench.clean.shape)
    return psnr(result[SCORED], bench.clean[SCORED]), seconds


def measure_peer(bench: Bench, settings: Sequence[Denoiser]) -> tuple[float, float]:
    middle = bench.clean[FRAMES // 2]
    best = max(settings, key=lambda denoise: psnr(denoise(bench.noisy[TUNING], True)[0], middle))
    start = time.monotonic()
    result = best(bench.noisy, False)
    seconds = time.monotonic() - start
    return psnr(result[SCORED], bench.clean[SCORED]), seconds


def compare_denoisers(bench: Bench, sigma: float) -> None:
    quality, ours = measure_ours(bench, "best")

    def show(name: str, decibels: float, seconds: float) -> None:
        print(f"{name:20} {decibels:7.2f} {seconds / FRAMES:9.3f} {seconds / ours:9.1f}", flush=True)

    print(f"{'denoiser':20} {'dB':>7} {'s/frame':>9} {'x ours':>9}")
    show("Scenespace best", quality, ours)
    show("Scenespace paper", *measure_ours(bench, "paper"))
    for name, settings in (ffmpeg_peers(sigma) | peers_vapoursynth.peers(sigma)).items():
        if settings:
            show(name, *measure_peer(bench, settings))
        else:
            print(f"{name:20} is missing; see tests/bench/requirements.txt")


def time_colmap(bench: Bench) -> float:
    database = ("--database_path", bench.folder / "colmap.db")
    images = ("--image_path", bench.folder / "frames")
    start = time.monotonic()
    run("colmap", "feature_extractor", *database, *images, "--ImageReader.single_camera", 1,
        "--SiftExtraction.use_gpu", 0)
    run("colmap", "sequential_matcher", *database, "--SiftMatching.use_gpu", 0)
    run("colmap", "mapper", *database, *images, "--output_path", bench.folder,
        "--Mapper.init_min_tri_angle", 2)
    return time.monotonic() - start


def compare_solvers(bench: Bench, kernels: Path) -> None:
    ours = float(run(kernels, "--solve", bench.folder / "frames"))
    if shutil.which("colmap"):
        theirs = time_colmap(bench)
        print(f"\nCamera solve: ours {ours:.2f} s, COLMAP {theirs:.1f} s, {theirs / ours:.0f}x ours\n")
    else:
        print(f"\nCamera solve: ours {ours:.2f} s; COLMAP is missing\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("clip", type=Path, nargs="?", help=f"clean, of {FRAMES} frames or more")
    parser.add_argument("--sigma", type=float, default=16, help="of the added noise, of 255")
    arguments = parser.parse_args()
    kernels = arguments.program.parent / "tests" / "bench_kernels"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if not arguments.clip:
            run(arguments.program, "demo", folder)
        clean = decode(arguments.program, arguments.clip or folder / "truth" / "clean", folder)
        noise = np.random.default_rng(1).standard_normal(clean.shape, np.float32) * arguments.sigma
        bench = Bench(arguments.program, folder, clean, (clean + noise).round().clip(0, 255).astype(np.uint8))
        for part, frames in (("noisy", bench.noisy), ("frames", clean)):
            (folder / part).mkdir()
            through_ffmpeg(frames, folder / part / "%03d.png")
        compare_denoisers(bench, arguments.sigma)
        compare_solvers(bench, kernels)
        print(run(kernels, folder / "noisy").decode(), end="")


if __name__ == "__main__":
    main()
