#include "engine/solve/bundle.h"

#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/problem.h>
#include <ceres/rotation.h>
#include <ceres/solver.h>
#include <glog/logging.h>

#include <memory>
#include <mutex>

namespace
{

// With `zooms`, a pose has seven numbers.
template <bool zooms> struct Reprojection {
    const SsBundle *bundle;
    const SsBundleSighting *sighting;

    template <typename T> bool operator()(const T *place, const T *pose, const T *lens, T *error) const
    {
        const SsLandmark &landmark = *sighting->landmark;
        T world[3];
        for (int axis = 0; axis < 3; axis++) {
            world[axis] =
                landmark.axes[axis] * place[0] + landmark.axes[3 + axis] * place[1] + landmark.axes[6 + axis];
            if (!bundle->turns_only) {
                world[axis] += place[2] * (landmark.origin[axis] - pose[3 + axis]);
            }
        }
        T seen[3];
        ceres::AngleAxisRotatePoint(pose, world, seen);
        if (seen[2] < T(1e-3)) {
            error[0] = error[1] = T(1e3);
            return true;
        }
        T focal = bundle->moves_focal ? lens[0] : T(bundle->lens->focal);
        if constexpr (zooms) {
            focal *= ceres::exp(pose[6]);
        }
        const T x = seen[0] / seen[2] * focal;
        const T y = seen[1] / seen[2] * focal;
        const T root = 1.0 - 4.0 * lens[1] * (x * x + y * y);
        const T scale = 2 * bundle->unit / (1.0 + (root > T(1e-6) ? ceres::sqrt(root) : T(1e-3)));
        const T readout = bundle->moves_readout ? lens[2] : T(bundle->lens->readout);
        error[0] = x * scale + readout * sighting->lag[0] - sighting->x;
        error[1] = y * scale + readout * sighting->lag[1] - sighting->y;
        return true;
    }
};

// With the lens held, three fewer derivatives and a smaller system.
template <bool zooms> struct FixedLensReprojection {
    Reprojection<zooms> full;

    template <typename T> bool operator()(const T *place, const T *pose, T *error) const
    {
        const T lens[3] = {T(full.bundle->lens->focal), T(full.bundle->lens->bend),
                           T(full.bundle->lens->readout)};
        return full(place, pose, lens, error);
    }
};

template <bool zooms> struct PoseReprojection {
    FixedLensReprojection<zooms> fixed_lens;

    template <typename T> bool operator()(const T *pose, T *error) const
    {
        const double *held = fixed_lens.full.sighting->landmark->place;
        const T place[3] = {T(held[0]), T(held[1]), T(held[2])};
        return fixed_lens(place, pose, error);
    }
};

struct DepthPrior {
    double start, weight;

    template <typename T> bool operator()(const T *place, T *error) const
    {
        error[0] = (place[2] - start) * weight;
        error[1] = T(0); // Ceres is fastest when every residual has two rows.
        return true;
    }
};

struct LensPrior {
    double usual_focal;

    template <typename T> bool operator()(const T *lens, T *error) const
    {
        if (lens[0] < T(0.15) || lens[1] > T(0.5) || lens[1] < T(-2.2)) {
            return false;
        }
        error[0] = ceres::log(lens[0] / usual_focal) * 6.0;
        error[1] = lens[1] * 10.0;
        return true;
    }
};

// Only shake tells the readout. In an even pan, any value would fit a skewed world.
struct ReadoutPrior {
    template <typename T> bool operator()(const T *lens, T *error) const
    {
        error[0] = lens[2] * 4.0;
        error[1] = T(0);
        return ceres::abs(lens[2]) < T(1);
    }
};

template <int... sizes, typename Functor> ceres::CostFunction *cost_of(const Functor &functor)
{
    return new ceres::AutoDiffCostFunction<Functor, 2, sizes...>(new Functor(functor));
}

template <bool zooms>
void add_sighting(ceres::Problem &problem, ceres::ParameterBlockOrdering &order, ceres::LossFunction *loss,
                  const SsBundle *bundle, const SsBundleSighting *sighting)
{
    constexpr int numbers = zooms ? 7 : 6;
    const Reprojection<zooms> full{bundle, sighting};
    double *place = sighting->landmark->place;
    double *pose = sighting->pose->turn;
    if (!bundle->moves_landmarks) {
        problem.AddResidualBlock(cost_of<numbers>(PoseReprojection<zooms>{{full}}), loss, pose);
        return;
    }
    if (!problem.HasParameterBlock(place)) {
        problem.AddResidualBlock(cost_of<3>(DepthPrior{place[2], 0.3 / bundle->inverse_depth}), nullptr,
                                 place);
        order.AddElementToGroup(place, 0);
    }
    if (bundle->moves_bend) {
        problem.AddResidualBlock(cost_of<3, numbers, 3>(full), loss, place, pose, &bundle->lens->focal);
    } else {
        problem.AddResidualBlock(cost_of<3, numbers>(FixedLensReprojection<zooms>{full}), loss, place, pose);
    }
    order.AddElementToGroup(pose, 1);
    if (sighting->pose_is_fixed) {
        problem.SetParameterBlockConstant(pose);
    }
}

} // namespace

void ss_bundle_adjust(const SsBundle *bundle)
{
    static std::once_flag quietened;
    std::call_once(quietened, [] { FLAGS_minloglevel = google::GLOG_FATAL; });
    if (bundle->count == 0) {
        return;
    }
    ceres::CauchyLoss loss(bundle->tolerance);
    ceres::Problem::Options ownership;
    ownership.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
    ceres::Problem problem(ownership);
    auto order = std::make_shared<ceres::ParameterBlockOrdering>();
    for (size_t i = 0; i < bundle->count; i++) {
        (bundle->zooms ? add_sighting<true> : add_sighting<false>)(problem, *order, &loss, bundle,
                                                                   &bundle->sightings[i]);
    }
    ceres::Solver::Options options;
    options.linear_solver_type = ceres::DENSE_NORMAL_CHOLESKY;
    if (bundle->moves_landmarks) {
        if (bundle->moves_bend) {
            problem.AddResidualBlock(cost_of<3>(LensPrior{bundle->usual_focal}), nullptr,
                                     &bundle->lens->focal);
            problem.AddResidualBlock(cost_of<3>(ReadoutPrior{}), nullptr, &bundle->lens->focal);
            order->AddElementToGroup(&bundle->lens->focal, 2);
        }
        options.linear_solver_type = order->GroupSize(1) > 100 ? ceres::SPARSE_SCHUR : ceres::DENSE_SCHUR;
        options.linear_solver_ordering = order;
    }
    options.max_num_iterations = bundle->iterations;
    options.function_tolerance = 2e-4;
    options.initial_trust_region_radius = 1e6;
    options.logging_type = ceres::SILENT;
    options.num_threads = 1; // More would add up in a different order each time.
    ceres::Solver::Summary summary;
    const double focal = bundle->lens->focal;
    ceres::Solve(options, &problem, &summary);
    // The prior alone has moved a focal length that is known.
    bundle->lens->focal = bundle->moves_focal ? bundle->lens->focal : focal;
}

double ss_bundle_error(const SsBundle *bundle, const SsBundleSighting *sighting)
{
    double error[2];
    Reprojection<true>{bundle, sighting}(sighting->landmark->place, sighting->pose->turn,
                                         &bundle->lens->focal, error);
    return std::hypot(error[0], error[1]);
}
