using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Optimization;

/// <summary>Minimizes a <see cref="Function"/> by codifferential descent.</summary>
public static class Minimizer
{
    /// <summary>Descends from a start until no vertex offers a step, or a limit ends the run.</summary>
    /// <exception cref="ArgumentException">An option is invalid, the constraints are empty, or f is +∞ at the start.</exception>
    public static DescentResult Minimize(
        Function function,
        IReadOnlyList<double> start,
        DescentOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(function);
        ArgumentNullException.ThrowIfNull(start);
        options ??= new DescentOptions();
        options.Validate(start.Count);
        Require.Finite([.. start], nameof(start));

        Deadline deadline = Deadline.Start(options.TimeLimit, cancellationToken);
        var problem = new FunctionProblem(function, options.Constraints?.Project(start) ?? start, options, deadline);
        if (problem.Value == double.PositiveInfinity)
            throw new ArgumentException("The function is +∞ at the start. Start where it is finite.");

        var trace = new List<DescentStep>();
        LineMinimization minimization = options.Adapts ? LineMinimization.Coarse : LineMinimization.Fine;
        var loop = new DescentLoop(options.StepRule == StepRule.Armijo ? new ArmijoRule(minimization) : minimization)
        {
            MaxStep = options.MaxStep,
            MaxIterations = options.MaxIterations,
            Deadline = deadline,
            Observer = step =>
            {
                trace.Add(step);
                options.Progress?.Invoke(step);
                return true;
            },
        };

        DescentStatus? interruption = loop.Run(problem);
        DescentStatus status = problem.Diverged ? DescentStatus.Unbounded : interruption ?? problem.Verdict();
        return new(problem.Point, problem.Value, status, trace, new(problem)) { Evaluations = problem.Evaluations };
    }
}
