using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// Limited-memory BFGS (L-BFGS) with a backtracking line search. It can be stopped at any step, and never throws. Its memory
/// outlasts small changes to the function.
/// </summary>
internal sealed class QuasiNewton
{
    private const int Memory = 10;
    private const int MostHalvings = 40;

    /// <summary>The first step for a unit of gradient. It suits variables and values of about 1.</summary>
    private const double FirstScale = 0.01;

    private readonly List<(double[] Step, double[] Change, double Curvature)> pairs = [];

    /// <summary>The step for a unit of gradient, before any curvature is known.</summary>
    private double scale = FirstScale;

    /// <summary>Lowers a smooth convex function in place.</summary>
    /// <param name="function">Returns the value, and writes the gradient.</param>
    /// <param name="point">Where to start, and the result.</param>
    /// <param name="steps">The most steps.</param>
    /// <param name="deadline">When to stop.</param>
    public void Minimize(Func<double[], double[], double> function, double[] point, int steps, Deadline deadline)
    {
        double[] gradient = new double[point.Length];
        double[] direction = new double[point.Length];
        double[] trial = new double[point.Length];
        double[] next = new double[point.Length];
        double value = function(point, gradient);
        for (int step = 0; step < steps && !deadline.Passed; step++)
        {
            FindDirection(gradient, direction);
            double slope = Exact.Dot(gradient, direction);
            double reached = double.NaN;
            for (int halvings = 0; !(reached <= value - 1e-4 * Math.ScaleB(slope, 1 - halvings)); halvings++)
            {
                if (halvings == MostHalvings || !(slope > 0) || deadline.Passed)
                {
                    pairs.Clear();
                    scale = FirstScale;
                    return;
                }

                Exact.Follow(direction, -Math.ScaleB(1, -halvings), point, 1, trial);
                reached = function(trial, next);
            }

            Learn(point, trial, gradient, next);
            trial.CopyTo(point, 0);
            (gradient, next) = (next, gradient);
            value = reached;
        }
    }

    /// <summary>Remembers a step and the change of the gradient along it, in place of the oldest pair.</summary>
    private void Learn(double[] from, double[] to, double[] before, double[] after)
    {
        (double[] step, double[] change, _) =
            pairs.Count == Memory ? pairs[0] : (new double[from.Length], new double[from.Length], 0);
        if (pairs.Count == Memory)
            pairs.RemoveAt(0);
        Exact.Follow(from, -1, to, 1, step);
        Exact.Follow(before, -1, after, 1, change);
        double curvature = Exact.Dot(step, change);
        if (!(curvature > 1e-10 * Math.Sqrt(Exact.Dot(step, step) * Exact.Dot(change, change))))
        {
            // The function is linear along this step, so the next may be longer.
            scale = Math.Min(1, 2 * scale);
            return;
        }

        pairs.Add((step, change, curvature));
        scale = curvature / Exact.Dot(change, change);
    }

    /// <summary>
    /// Writes the inverse Hessian's estimate times the gradient, by the two-loop recursion. The step goes against it.
    /// </summary>
    private void FindDirection(double[] gradient, double[] direction)
    {
        gradient.CopyTo(direction, 0);
        Span<double> factors = stackalloc double[pairs.Count];
        for (int i = pairs.Count - 1; i >= 0; i--)
        {
            factors[i] = Exact.Dot(pairs[i].Step, direction) / pairs[i].Curvature;
            Exact.Follow(pairs[i].Change, -factors[i], direction, 1, direction);
        }

        Exact.Divide(direction, 1 / scale, direction);
        for (int i = 0; i < pairs.Count; i++)
            Exact.Follow(
                pairs[i].Step,
                factors[i] - Exact.Dot(pairs[i].Change, direction) / pairs[i].Curvature,
                direction,
                1,
                direction
            );
    }
}
