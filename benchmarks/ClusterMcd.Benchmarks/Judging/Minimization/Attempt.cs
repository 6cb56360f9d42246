using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>What the optimizer says of a problem.</summary>
internal sealed record Answer(double[] Point, double Value, DescentStatus Status);

/// <summary>Hands a problem to the optimizer through its public API.</summary>
internal static class Attempt
{
    /// <summary>The calls of the problem's functions after which a run counts as endless.</summary>
    public const int MostCalls = 500_000;

    /// <summary>Minimizes the problem, and cancels the run once it has used up its calls.</summary>
    public static Answer Run(PlantedProblem problem, int mostCalls = MostCalls)
    {
        using var source = new CancellationTokenSource();
        int calls = 0;
        void CountCall()
        {
            calls++;
            if (calls == mostCalls)
                source.Cancel();
            if (calls > 2 * mostCalls + 1000)
                throw new InvalidOperationException("The run goes on after it was canceled.");
        }

        Function[] x = Function.Variables(problem.Units.Length);
        Function counter = Function.Smooth([], _ =>
        {
            CountCall();
            return problem.Constant;
        }, (_, _) => { });
        Function f = counter + Function.Sum(problem.Summands.Select(summand => summand.Weight * Build(summand, x, CountCall)));
        DescentOptions options = problem.Options with
        {
            Constraints = SetOf(problem),
            InnerProduct = problem.FixesInnerProduct ? InnerProductOf(problem) : null,
        };
        DescentResult result = Minimizer.Minimize(f, problem.Start, options, source.Token);
        return new(result.Point, result.Value, result.Status);
    }

    private static Function Build(Summand summand, Function[] x, Action countCall)
    {
        Function[] u = [.. summand.Forms.Select(form => Function.Linear(form.Row, x) + form.Offset)];
        if (summand.IsOpaque)
        {
            return Function.Convex(u, values => summand.Outer(values.ToArray()), (values, slope) =>
            {
                countCall();
                summand.Subgradient(values.ToArray()).CopyTo(slope);
            });
        }

        IEnumerable<Function> squares = u.Select(argument => Function.Pow(argument, 2));
        return summand.Kind switch
        {
            SummandKind.Absolutes => Function.Sum(u.Select(Function.Abs)),
            SummandKind.Squares => Function.Sum(squares),
            SummandKind.Norm => Function.Norm(u),
            SummandKind.Maximum => u.Length == 1 ? u[0] : Function.Max(u),
            SummandKind.LargestSquare => Function.Max(squares),
            SummandKind.Minimum => Function.MaxPlusMin([], [u]),
            SummandKind.LeastSquare => Function.Min(squares),
            _ => Function.Min(u.Select(Function.Abs)),
        };
    }

    private static ConvexSet? SetOf(PlantedProblem problem)
    {
        List<ConvexSet> sets = [.. problem.Balls.Select(ball => ConvexSet.Ball(ball.Center, ball.Radius))];
        if (problem.Lower.Concat(problem.Upper).Any(double.IsFinite))
            sets.Add(ConvexSet.Box(problem.Lower, problem.Upper));
        if (problem.Equalities.Count > 0)
            sets.Add(Linear(ConvexSet.Equalities, problem.Equalities));
        if (problem.Inequalities.Count > 0)
            sets.Add(Linear(ConvexSet.Inequalities, problem.Inequalities));
        return sets.Count == 0 ? null : sets.Aggregate((all, set) => all.Intersect(set));
    }

    private static ConvexSet Linear(Func<double[,], IReadOnlyList<double>, ConvexSet> create, List<Form> forms)
    {
        double[,] matrix = new double[forms.Count, forms[0].Row.Length];
        for (int row = 0; row < forms.Count; row++)
        {
            for (int column = 0; column < forms[row].Row.Length; column++)
                matrix[row, column] = forms[row].Row[column];
        }

        return create(matrix, [.. forms.Select(form => -form.Offset)]);
    }

    private static double[,] InnerProductOf(PlantedProblem problem)
    {
        double[,] matrix = new double[problem.Units.Length, problem.Units.Length];
        for (int i = 0; i < problem.Units.Length; i++)
            matrix[i, i] = problem.Scale / (problem.Units[i] * problem.Units[i]);
        return matrix;
    }
}
