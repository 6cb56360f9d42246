using ClusterMcd.Optimization;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>
/// The descent loop as every clustering runs it: with fixed steps, and with a guard against going round in circles. A step is
/// taken on its promise, so rounding could let one undo another for ever.
/// </summary>
internal sealed class CenterDescent
{
    /// <summary>
    /// After this many steps without a new lowest cost, the descent is stalled. Sound ones take hundreds of such steps, where a
    /// maximum or one far row hides what the other clusters gain.
    /// </summary>
    private const int MostIdleSteps = 20_000;

    private readonly DescentLoop loop;
    private readonly Func<DescentStep, bool>? observer;
    private double lowest;
    private int idleSteps;

    /// <param name="deadline">When to stop.</param>
    /// <param name="observer">Sees every step, and returns whether another is wanted.</param>
    /// <param name="maxIterations">The most steps of one descent.</param>
    public CenterDescent(Deadline deadline, Func<DescentStep, bool>? observer = null, int? maxIterations = null)
    {
        this.observer = observer;
        loop = new(new FixedStep()) { Deadline = deadline, Observer = GoesOn, MaxIterations = maxIterations ?? int.MaxValue };
    }

    /// <summary>Descends, and returns the status that cut the descent short, if any.</summary>
    public DescentStatus? Run(IDescentProblem problem)
    {
        lowest = problem.Value;
        idleSteps = 0;
        DescentStatus? interruption = loop.Run(problem);
        return idleSteps == MostIdleSteps ? DescentStatus.Stalled : interruption;
    }

    private bool GoesOn(DescentStep step)
    {
        idleSteps = step.Value < lowest ? 0 : idleSteps + 1;
        lowest = Math.Min(lowest, step.Value);
        return (observer?.Invoke(step) ?? true) && idleSteps < MostIdleSteps;
    }
}
