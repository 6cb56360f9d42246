using ClusterMcd.Optimization.Calculus;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Descent;

/// <summary>
/// The active vertices again, before x is called stationary. A step can be small because its inner product is too stiff, or
/// fits the variables' units badly. So unless the slopes cancel outright, other inner products are tried, then single
/// variables, and then a valley.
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

    /// <summary>Units that differ by more than this factor are worth rechecks of their own.</summary>
    private const double UnlikeUnits = 1e3;

    private const int MostHalvings = 60;

    private readonly List<Func<Trial?>> listed = [];
    private readonly List<Trial> tried = [];

    /// <summary>For each vertex and each set of units, the positions of its rechecks in the list.</summary>
    private readonly List<Range[]> scales = [];

    private Trial?[] trials = [];
    private double magnitude;

    /// <summary>The magnitude, or a change of f to stand in for it where it is 0.</summary>
    private double unit;

    /// <summary>
    /// Whether some vertex is left open in every set of units that it was tried in. Ill-conditioned units decide nothing,
    /// and neither does the step's own inner product.
    /// </summary>
    public bool IsUnfinished =>
        scales.Exists(vertex => Array.TrueForAll(vertex, range => Array.Exists(trials[range], trial => IsOpen(trial!.Solution))));

    /// <summary>Whether the multipliers that hold x lean on a choice whose options were not all tried.</summary>
    public bool RestsOnSample =>
        active
            .ActiveTrials.Concat(tried)
            .SelectMany(trial => trial.Solution.Multipliers)
            .Any(each => each.Piece is RoutedPiece { IsSampled: true });

    /// <summary>A promise below this may go unkept without any fault.</summary>
    private double Noise => problem.Negligible + problem.ConstraintRounding;

    public int Truncate()
    {
        listed.Clear();
        tried.Clear();
        scales.Clear();
        if (problem.Model is not { } model)
            return 0;
        magnitude = model.Magnitude();
        double[] sensitivities = model.Sensitivities();
        unit = magnitude > 0 ? magnitude : Math.Max(Dense.LargestMagnitude(sensitivities), 1e-100);
        List<double[]> units = UnitsToTry(sensitivities);

        // A piece that ν leaves out may block every step before it gains anything that counts.
        LocalModel whole = problem.WholeModel();
        foreach (Trial trial in active.ActiveTrials.Where(trial => !IsCertain(trial.Solution) && !IsLevel(trial.Branch)))
        {
            tried.Add(trial);
            int first = listed.Count;
            Branch branch = whole == model ? trial.Branch : trial.Branch.In(whole);
            scales.Add([.. units.Select(slopes => ListAims(branch, slopes))]);

            // MCD and the primal regularization give no multipliers, and borrow those of the first recheck. A valley always
            // takes those, since the step's own inner product may be too stiff to show a kink.
            listed.Add(() =>
                AlongOneVariable(trial.Solution.Multipliers.Count > 0 ? trial : trials[first]!) ?? AlongValley(trials[first]!)
            );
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
        double measurable = Math.Max(Measurable * magnitude, 1e3 * Noise);
        double[] sensitivities = problem.Model!.Sensitivities();
        foreach ((Branch branch, SubproblemSolution solution, _) in tried)
        {
            // A long step can owe its fall to what rounding leaves of slopes that cancel.
            double fall = -branch.At(solution.Step);
            if (!(fall > measurable && fall > Cancellation * Dense.AbsoluteDot(sensitivities, solution.Step)))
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

            // A promise that is gone once the step is brought back into the set was the solver's rounding error.
            if (!(-branch.At(Dense.Step(ahead.Point, -1, problem.Point)) > length * fall / 2))
                continue;
            if (NeverTurns(solution.Step, length, fall) || Jumps(solution.Step, length, fall, measurable))
                return true;
        }

        return false;
    }

    /// <summary>
    /// The sensitivities, and other guesses at the units where they differ. Near a smooth minimum a variable's slope vanishes,
    /// and tells nothing of its unit. Its steepest slope so far may, and so may the rows of the constraints.
    /// </summary>
    private List<double[]> UnitsToTry(double[] sensitivities)
    {
        List<double[]> guesses = [sensitivities];

        // Where f is about to underflow, all slopes have vanished with it, and further guesses only cost time.
        if (unit <= problem.Negligible)
            return guesses;
        double[] ratios = [.. sensitivities.Zip(problem.Steepest, (now, most) => now / most).Where(double.IsNormal)];
        double[] steepest = Dense.Scale(ratios.DefaultIfEmpty(1).Max(), problem.Steepest);
        double[] tied = problem.Options.Constraints?.InProportion(sensitivities) ?? sensitivities;
        foreach (double[] guess in new[] { steepest, tied })
        {
            if (guess.Where((slope, i) => slope > UnlikeUnits * sensitivities[i]).Any())
                guesses.Add(guess);
        }

        return guesses;
    }

    /// <summary>Lists a recheck for each aim, and returns their positions.</summary>
    private Range ListAims(Branch branch, double[] slopes)
    {
        int first = listed.Count;
        foreach (double aim in problem.Model!.HasCuts ? Aims[..2] : Aims)
            listed.Add(() => Solve(branch, AdaptiveProduct.Balanced(slopes, aim * unit)));
        return first..listed.Count;
    }

    /// <summary>Whether a subproblem ended with a promise that it could neither keep nor refute.</summary>
    private bool IsOpen(SubproblemSolution solution) =>
        (problem.Model!.HasCuts || solution.IsCutShort)
        && solution.ModelValue >= 0
        && -solution.Bound > 1e3 * Math.Max(Measurable * unit, Noise);

    /// <summary>
    /// Whether the derivatives claim descent all the way up to a length. Near a smooth minimum the slope is so small that this
    /// length may lie beyond the next hill, so shorter ones are asked too.
    /// </summary>
    private bool NeverTurns(double[] h, double length, double fall)
    {
        for (int halving = 0; halving < MostHalvings && !problem.Deadline.Passed; halving++)
        {
            if (!(problem.Along(h, Math.ScaleB(length, -halving)).DirectionalDerivative(h) < -fall / 2))
                return false;
        }

        return true;
    }

    /// <summary>Whether f rises by more than its slopes explain, however far bisection narrows the rise.</summary>
    private bool Jumps(double[] h, double length, double fall, double measurable)
    {
        Evaluation near = problem.Current;
        Evaluation far = problem.Along(h, length);
        double start = 0;
        for (int halving = 0; halving < MostHalvings && !problem.Deadline.Passed; halving++)
        {
            double explained = measurable + length * Math.Max(fall, far.DirectionalDerivative(h));
            if (!(far.ChangeFrom(near) > SlopesToAJump * explained))
                return false;
            length /= 2;
            Evaluation middle = problem.Along(h, start + length);
            if (middle.ChangeFrom(near) >= far.ChangeFrom(middle))
            {
                far = middle;
                continue;
            }

            near = middle;
            start += length;
        }

        return true;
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

    /// <summary>Whether an active piece has no slope at all. Multipliers that start from older cuts may miss that.</summary>
    private static bool IsLevel(Branch branch) =>
        Dense.LargestMagnitude(branch.Support(1, new double[branch.Dimension]).Slope) == 0;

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
            if (problem.Options.Constraints?.Allows(problem.Point, h) == false)
                continue;
            if (problem.ChangeAlong(h, 1) < -gain / 2)
                return Lengthened(trial.Branch, h, gain);
        }

        return null;
    }

    /// <summary>Newton's step in the variables that nothing holds, if it gains a measurable amount.</summary>
    private Trial? AlongValley(Trial trial)
    {
        double measurable = Math.Max(Measurable * unit, 1e3 * Noise);
        (double[] h, double change) = new ValleyProbe(problem, trial).Run(Aggregate(trial.Solution).Slope, measurable);
        return change < -Math.Max(Probe * magnitude, 4 * Noise) ? new(trial.Branch, new(h, change, 0), null) : null;
    }

    /// <summary>A probe, made as long as f keeps falling. Armijo's rule only shortens a step, and would creep.</summary>
    private Trial Lengthened(Branch branch, double[] h, double gain)
    {
        double reach = problem.Options.Constraints?.Reach(problem.Point, h) ?? double.PositiveInfinity;
        double length = 1;
        for (int doubling = 0; doubling < MostHalvings && 2 * length <= reach; doubling++)
        {
            if (!(problem.ChangeAlong(h, 2 * length) < -length * gain))
                break;
            length *= 2;
        }

        return new(branch, new(Dense.Scale(length, h), -length * gain, 0), null);
    }
}
