using ClusterMcd.Optimization.Calculus;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Descent;

/// <summary>
/// The active vertices again, before x is called stationary. A step can be small because its inner product is too stiff, or
/// fits the variables' units badly. So unless the slopes cancel outright, other inner products and single variables are tried.
/// </summary>
internal sealed class Rechecks(FunctionProblem problem, BranchVertices active) : IVertexFamily
{
    /// <summary>
    /// The changes of f to aim at, as shares of its magnitude: for curved functions, for flat ones, and for narrow wedges.
    /// </summary>
    private static readonly double[] Aims = [1e-6, 1, 1e6];

    /// <summary>A change of this share of f's magnitude is well above rounding, also within the caller's own functions.</summary>
    private const double Measurable = 1e-9;

    /// <summary>Slopes that add up to less than this share of their sizes cancel.</summary>
    private const double Cancellation = 1e-13;

    /// <summary>Single variables are tried for a change of this share of f's magnitude.</summary>
    private const double Probe = 1e-13;

    /// <summary>A rise of this many times what the slopes on both sides explain is a jump.</summary>
    private const double SlopesToAJump = 1e3;

    private readonly List<Func<Trial?>> listed = [];
    private readonly List<Trial> tried = [];
    private Trial?[] trials = [];
    private double magnitude;

    /// <summary>Whether a subproblem ended with a promise that it could neither keep nor refute.</summary>
    public bool IsUnfinished =>
        problem.Model!.HasCuts
        && tried.Exists(trial => trial.Solution.Price >= 0 && -trial.Solution.Bound > 1e3 * Measurable * magnitude);

    /// <summary>Whether the multipliers that hold x lean on a choice whose options were not all tried.</summary>
    public bool RestsOnSample =>
        active
            .ActiveTrials.Concat(tried)
            .SelectMany(trial => trial.Solution.Multipliers)
            .Any(each => each.Piece is RoutedPiece { IsSampled: true });

    public int Truncate()
    {
        listed.Clear();
        tried.Clear();
        if (problem.Model is not { } model)
            return 0;
        magnitude = model.Magnitude();
        double[] sensitivities = model.Sensitivities();
        double unit = magnitude > 0 ? magnitude : Math.Max(Dense.LargestMagnitude(sensitivities), 1e-100);
        foreach (Trial trial in active.ActiveTrials.Where(trial => !IsCertain(trial.Solution)))
        {
            tried.Add(trial);
            foreach (double aim in model.HasCuts ? Aims[..2] : Aims)
                listed.Add(() => Solve(trial.Branch, AdaptiveProduct.Balanced(sensitivities, aim * unit)));
            listed.Add(() => AlongOneVariable(trial));
        }

        trials = new Trial?[listed.Count];
        return listed.Count;
    }

    public Direction Solve(int vertex)
    {
        trials[vertex] = listed[vertex]();
        return trials[vertex] is { } trial ? active.DirectionOf(trial) : default;
    }

    public double ChangeAlong(int vertex, double length) => problem.ChangeAlong(trials[vertex]!.Solution.Step, length);

    public void Move(int vertex, double length) => problem.Move(trials[vertex]!, length);

    /// <summary>
    /// Whether a step that found no descent should have. Where its model first promises a measurable gain, either f has fallen or
    /// its slope has turned. If the derivatives deny that it has turned, they are wrong or f is not continuous.
    /// </summary>
    public bool IsStalled()
    {
        double measurable = Math.Max(Measurable * magnitude, 1e3 * problem.Negligible);
        foreach ((Branch branch, SubproblemSolution solution, _) in tried)
        {
            double fall = -branch.At(solution.Step);
            if (!(fall > measurable))
                continue;

            // Where f and x are all 0, only x's own history tells what is short.
            double length = Math.Max(measurable / fall, magnitude > 0 ? 0 : Measurable);
            Evaluation ahead = problem.Along(solution.Step, length);
            if (!double.IsFinite(ahead.Value))
            {
                // The edge of f's domain, with no rise before it.
                if (Dense.Norm(Dense.Step(ahead.Point, -1, problem.Point)) <= Measurable * Dense.Norm(problem.Point))
                    return true;
                continue;
            }

            double slope = ahead.DirectionalDerivative(solution.Step);
            bool jumps = ahead.ChangeFrom(problem.Current) > SlopesToAJump * (measurable + length * Math.Max(fall, slope));
            if (slope < -fall / 2 || jumps)
                return true;
        }

        return false;
    }

    /// <summary>
    /// Whether the multipliers prove stationarity in any inner product: they weigh only active pieces, and no slope is left.
    /// </summary>
    private bool IsCertain(SubproblemSolution solution)
    {
        (double[] slope, double[] sizes) = Aggregate(solution);
        double depth = -solution.Multipliers.Sum(each => each.Weight * each.Piece.Offset);
        return solution.Multipliers.Count > 0
            && depth <= 4 * active.Tie
            && slope.Zip(sizes).All(entry => Math.Abs(entry.First) <= Cancellation * entry.Second);
    }

    private static (double[] Slope, double[] Sizes) Aggregate(SubproblemSolution solution)
    {
        double[] slope = new double[solution.Step.Length];
        double[] sizes = new double[slope.Length];
        foreach ((Piece piece, double weight) in solution.Multipliers)
        {
            piece.Slope.AddTo(slope, weight);
            for (int i = 0; i < piece.Slope.Indices.Length; i++)
                sizes[piece.Slope.Indices[i]] += weight * Math.Abs(piece.Slope.Values[i]);
        }

        return (slope, sizes);
    }

    private Trial Solve(Branch branch, InnerProduct product)
    {
        tried.Add(new(branch, active.SolveIn(branch, product), product));
        return tried[^1];
    }

    /// <summary>The first variable that descends by itself, if there is one. No unit can hide that.</summary>
    private Trial? AlongOneVariable(Trial trial)
    {
        (double[] slope, double[] sizes) = Aggregate(trial.Solution);
        double gain = Math.Max(Probe * magnitude, 4 * problem.Negligible);
        for (int i = 0; i < slope.Length && !problem.Deadline.Passed; i++)
        {
            // A slope that is mostly cancelled lies at a kink, which one variable cannot follow.
            double[] h = new double[slope.Length];
            h[i] = -gain / slope[i];
            if (Math.Abs(slope[i]) <= 1e-3 * sizes[i])
                continue;
            if (problem.Options.Constraints?.IsNoWorse(Dense.Step(problem.Point, 1, h), problem.Point) == false)
                continue;
            if (problem.ChangeAlong(h, 1) < -gain / 2)
                return new(trial.Branch, new(h, -gain, 0), null);
        }

        return null;
    }
}
