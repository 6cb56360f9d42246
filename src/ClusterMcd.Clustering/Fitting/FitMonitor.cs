using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>One fit's deadline, trace and progress.</summary>
/// <param name="report">Turns the value that the descent works on into the cost that users see.</param>
/// <param name="options">The fit's options.</param>
/// <param name="deadline">When to stop.</param>
internal sealed class FitMonitor(Func<double, double> report, ClusteringOptions options, Deadline deadline)
{
    public Deadline Deadline => deadline;

    public List<FitStep> Trace { get; } = [];

    /// <summary>The steps of the latest descent.</summary>
    public int Iterations { get; private set; }

    /// <summary>
    /// The factor that turns the costs now reported into estimates for all rows. It is null while they are those of all rows.
    /// </summary>
    public double? EstimateScale { get; set; }

    /// <summary>
    /// Runs the loop within the caller's time and steps, and records each step. Returns what cut it short, if anything.
    /// </summary>
    public DescentStatus? Descend(IDescentProblem problem, FitStage stage, double fraction, Func<bool>? goesOn = null)
    {
        Iterations = 0;
        Record(stage, problem.Value, fraction);

        bool Observe(DescentStep step)
        {
            Iterations = step.Iteration;
            Record(stage, step.Value, fraction);
            return goesOn?.Invoke() ?? true;
        }

        return new CenterDescent(deadline, Observe, options.MaxIterations).Run(problem);
    }

    /// <summary>Takes over the trace of a fit that ran quietly, and reports where it ended.</summary>
    public void Adopt(FitMonitor other)
    {
        Trace.AddRange(other.Trace);
        Iterations = other.Iterations;
        options.Progress?.Invoke(new(Trace[^1], 0.9));
    }

    /// <summary>Reports progress, and adds to the trace when the cost changed by more than rounding.</summary>
    public void Record(FitStage stage, double cost, double fraction)
    {
        bool isEstimate = EstimateScale is not null;
        var step = new FitStep(stage, report(Math.Max(0, cost) * (EstimateScale ?? 1)), isEstimate);
        double rounding = 1e-13 * Math.Abs(step.Cost);
        if (Trace.Count == 0 || Math.Abs(Trace[^1].Cost - step.Cost) > rounding || Trace[^1].IsEstimate != isEstimate)
            Trace.Add(step);
        options.Progress?.Invoke(new(step, Math.Clamp(Math.Max(fraction, deadline.Elapsed / deadline.Limit ?? 0), 0, 1)));
    }
}
