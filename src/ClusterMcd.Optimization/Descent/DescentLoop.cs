namespace ClusterMcd.Optimization.Descent;

/// <summary>The iteration that MCD, QR-MCD and the primal regularization share. It can be run many times.</summary>
internal sealed class DescentLoop(IStepRule stepRule)
{
    public Func<int, double> Nu { get; init; } = _ => double.PositiveInfinity;

    public Func<int, double> Mu { get; init; } = _ => double.PositiveInfinity;

    /// <summary>The paper's α*.</summary>
    public double MaxStep { get; init; } = double.PositiveInfinity;

    public int MaxIterations { get; init; } = int.MaxValue;

    public Deadline Deadline { get; init; }

    /// <summary>Sees every step. Returning false ends the run as <see cref="DescentStatus.Canceled"/>.</summary>
    public Func<DescentStep, bool>? Observer { get; init; }

    public DescentStatus Run(IDescentProblem problem)
    {
        for (int n = 0; ; n++)
        {
            if (problem.Diverged)
                return DescentStatus.Unbounded;

            Candidate best = default;
            for (int family = 0; family < problem.FamilyCount && !best.Descends; family++)
            {
                if (Deadline.Reason is { } reason)
                    return reason;
                best = BestOfFamily(problem, family, Nu(n), Mu(n), best.Stationarity);
            }

            // A family that the deadline cut short proves nothing.
            if (!best.Descends)
                return Deadline.Reason ?? problem.Verdict();
            if (n == MaxIterations)
                return DescentStatus.IterationLimit;

            problem.Move(best.Vertex, best.Step.Length);
            var step = new DescentStep(n + 1, problem.Value, best.Step.Length, best.Offset, best.Stationarity);
            if (Observer?.Invoke(step) == false)
                return DescentStatus.Canceled;
        }
    }

    /// <summary>Steps (a) to (d) of the paper's scheme.</summary>
    private Candidate BestOfFamily(IDescentProblem problem, int family, double nu, double mu, double stationarity)
    {
        Candidate best = default;
        int vertices = problem.Truncate(family, nu, mu); // (a)
        for (int vertex = 0; vertex < vertices && (vertex == 0 || !Deadline.Passed); vertex++)
        {
            Direction direction = problem.Solve(vertex); // (b)
            if (direction.Offset == 0)
                stationarity = Math.Max(stationarity, direction.NormSquared);
            if (direction.MaxLength == 0)
                continue;

            double maxLength = Math.Min(MaxStep, direction.MaxLength);
            LineStep step = stepRule.Choose(problem, vertex, direction, maxLength); // (c)
            if (step.Change < best.Step.Change)
                best = new(vertex, step, direction.Offset, 0); // (d)
        }

        return best with
        {
            Stationarity = stationarity,
        };
    }

    private readonly record struct Candidate(int Vertex, LineStep Step, double Offset, double Stationarity)
    {
        public bool Descends => Step.Change < 0;
    }
}
