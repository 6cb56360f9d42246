namespace ClusterMcd.Optimization.Descent;

/// <summary>The iteration that MCD, QR-MCD and the primal regularization share. It can be run many times.</summary>
internal sealed class DescentLoop(IStepRule stepRule)
{
    /// <summary>The paper's α*.</summary>
    public double MaxStep { get; init; } = double.PositiveInfinity;

    public int MaxIterations { get; init; } = int.MaxValue;

    public Deadline Deadline { get; init; }

    /// <summary>Sees every step, and returns whether another is wanted.</summary>
    public Func<DescentStep, bool>? Observer { get; init; }

    /// <summary>
    /// Returns the limit or fault that cut the descent short, if any. What holds at a point of rest is for the problem to say,
    /// since that depends on its families.
    /// </summary>
    public DescentStatus? Run(IDescentProblem problem)
    {
        for (int n = 0; ; n++)
        {
            Survey survey = default;
            for (int i = 0; i < problem.Families.Count && survey.Family is null; i++)
            {
                if (Deadline.Reason is { } reason)
                    return reason;
                Examine(problem.Families[i], ref survey);
            }

            // A family that the deadline cut short proves nothing.
            if (survey.Family is null)
                return Deadline.Reason ?? (survey.MetNaN ? DescentStatus.NotANumber : null);
            if (n == MaxIterations)
                return DescentStatus.IterationLimit;

            survey.Family.Move(survey.Vertex, survey.Step.Length); // (d)
            var step = new DescentStep(n + 1, problem.Value, survey.Step.Length, survey.Offset, survey.Stationarity);
            if (Observer?.Invoke(step) == false)
                return null;
        }
    }

    private void Examine(IVertexFamily family, ref Survey survey)
    {
        int vertices = family.Truncate(); // (a)
        for (int vertex = 0; vertex < vertices && (vertex == 0 || !Deadline.Passed); vertex++)
        {
            Direction direction = family.Solve(vertex); // (b)
            survey.MetNaN |= !direction.IsNumber;
            if (direction.Offset == 0)
                survey.Stationarity = Math.Max(survey.Stationarity, direction.NormSquared);
            if (direction.MaxLength == 0 || !direction.IsNumber)
                continue;

            LineStep step = stepRule.Choose(family, vertex, direction, Math.Min(MaxStep, direction.MaxLength)); // (c)
            if (step.Change < survey.Step.Change)
                survey = survey with { Family = family, Vertex = vertex, Step = step, Offset = direction.Offset };
        }
    }

    /// <summary>What one iteration has found so far. It has a family once a vertex descends.</summary>
    private record struct Survey(IVertexFamily? Family, int Vertex, LineStep Step, double Offset, double Stationarity, bool MetNaN);
}
