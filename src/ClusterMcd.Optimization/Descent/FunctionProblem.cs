using ClusterMcd.Optimization.Calculus;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Descent;

/// <summary>
/// A function built by the calculus, as a problem of the loop: the point, its model, and what earlier steps taught.
/// </summary>
internal sealed class FunctionProblem : IDescentProblem
{
    private const double Horizon = 1e100;

    /// <summary>A smaller change of f is lost to underflow before long.</summary>
    private const double Underflow = 1e-250;

    /// <summary>A step is void if bringing it back into the set takes this many times its length.</summary>
    private const double Dwarfed = 1e6;

    private readonly Function function;
    private readonly Rechecks rechecks;
    private readonly BranchVertices[] branchFamilies;
    private double descended;

    /// <summary>The rounding error of f's summands.</summary>
    private double summandRounding;

    private double nu;
    private double mu;

    public FunctionProblem(Function function, IReadOnlyList<double> start, DescentOptions options, Deadline deadline)
    {
        this.function = function;
        Options = options;
        Deadline = deadline;
        Current = function.At(start);
        Farthest = Array.ConvertAll(Point, Math.Abs);
        Steepest = new double[start.Count];
        FixedProduct = options.InnerProduct is null
            ? InnerProduct.Scalar(1, start.Count)
            : InnerProduct.FromMatrix(options.InnerProduct, start.Count);
        BuildModel();
        Product = options.Adapts && Model is not null ? AdaptiveProduct.Initial(Point, Model.Sensitivities()) : FixedProduct;

        // The paper's schemes try all vertices at every step.
        branchFamilies = options.Adapts
            ? [new(this, () => IsJumpDue ? Reach.All : Reach.Active), new(this, () => IsJumpDue ? Reach.None : Reach.Inactive)]
            : [new(this, () => Reach.All)];
        rechecks = new(this, branchFamilies[0]);
        Families = [new Collapse(this), .. branchFamilies, rechecks];
    }

    public DescentOptions Options { get; }

    public Deadline Deadline { get; }

    public Evaluation Current { get; private set; }

    /// <summary>Null where f or a derivative is not finite, or the descent has diverged.</summary>
    public LocalModel? Model { get; private set; }

    /// <summary>The caller's inner product, or the Euclidean one.</summary>
    public InnerProduct FixedProduct { get; }

    public InnerProduct Product { get; private set; }

    /// <summary>The pieces that held the last step, from which the next subproblem starts.</summary>
    public IReadOnlyList<Weighted> Multipliers { get; private set; } = [];

    /// <summary>The largest size that each variable has had.</summary>
    public double[] Farthest { get; }

    /// <summary>The largest sensitivity that each variable has had.</summary>
    public double[] Steepest { get; }

    /// <summary>
    /// A change of f that counts as none. Neither a factor nor a constant added to f changes which steps it hides.
    /// </summary>
    public double Negligible { get; private set; }

    /// <summary>What f can gain from the rounding error of the tight constraints. No step outward counts for so little.</summary>
    public double ConstraintRounding { get; private set; }

    public double[] Point => Current.Point;

    public double Value => Current.Value;

    public int Iteration { get; private set; }

    public int Evaluations { get; private set; } = 1;

    public IReadOnlyList<IVertexFamily> Families { get; }

    /// <summary>Whether x or its value has left the range in which a minimum could be meant.</summary>
    public bool Diverged => Value < -Horizon || (Iteration > 0 && Dense.LargestMagnitude(Point) > Horizon);

    /// <summary>An active vertex that is still gaining after 16, 32, 64 … steps is slow, and the others get a turn.</summary>
    private bool IsJumpDue => Iteration >= 16 && int.IsPow2(Iteration);

    /// <summary>f at x + αh, or at a point of the set nearby if an error of h leads outside. Failing that, f at x.</summary>
    public Evaluation Along(double[] h, double length)
    {
        Evaluations++;
        double[] point = Dense.Step(Point, length, h);

        // What is left of a variable that the step cancels is rounding error.
        for (int i = 0; i < point.Length; i++)
            point[i] = Math.Abs(point[i]) <= 16 * Dense.Roundoff * Math.Abs(Point[i]) ? 0 : point[i];
        return IntoTheSet(point) is { } inside ? new(function.Tape, inside) : Current;
    }

    public double ChangeAlong(double[] h, double length)
    {
        if (Deadline.Passed)
            return 0;
        Evaluation there = Along(h, length);
        double change = there.ChangeFrom(Current);
        bool isNoRise = change > 0 && change <= ConstraintRounding;
        return Math.Abs(change) <= Negligible || isNoRise || IsPhantom(change, there) ? 0 : change;
    }

    public void Move(double[] h, double length)
    {
        Evaluation before = Current;
        Current = Along(h, length);
        descended -= Current.ChangeFrom(before);
        Iteration++;
        for (int i = 0; i < Farthest.Length; i++)
            Farthest[i] = Math.Max(Farthest[i], Math.Abs(Point[i]));
        BuildModel();
    }

    /// <summary>Steps along a solved vertex, and learns from the change of its slopes.</summary>
    public void Move(Trial trial, double length)
    {
        double[] before = Point;
        Move(trial.Solution.Step, length);
        if (trial.Product is null)
            return;
        Multipliers = [.. trial.Solution.Multipliers.Where(each => each.Piece.Term != Piece.Constraint)];
        if (Options.Adapts && Model is not null && !Deadline.Passed)
        {
            double[] turn = Turn(trial.Branch.In(Model), Multipliers) ?? new double[Point.Length];
            Product = AdaptiveProduct.Updated(trial.Product, Dense.Step(Point, -1, before), length, turn);
        }
    }

    /// <summary>
    /// How the weighted slopes of a branch's pieces differ at x + h. Null if that is outside the set or unknown.
    /// </summary>
    public double[]? GradientChange(Branch branch, IReadOnlyList<Weighted> pieces, double[] h)
    {
        double[] point = Dense.Step(Point, 1, h);
        if (!point.All(double.IsFinite) || Options.Constraints?.Holds(point) == false)
            return null;
        Evaluations++;
        var there = new Evaluation(function.Tape, point);
        return double.IsFinite(there.Value) && new LocalModel(there, nu, mu) is { IsFinite: true } model
            ? Turn(branch.In(model), pieces)
            : null;
    }

    /// <summary>The model with every piece of each max, however far below.</summary>
    public LocalModel WholeModel() =>
        double.IsFinite(nu) && new LocalModel(Current, double.PositiveInfinity, mu) is { IsFinite: true } whole ? whole : Model!;

    /// <summary>What may be claimed about x once no vertex offers a step.</summary>
    public DescentStatus Verdict()
    {
        if (Model is null)
            return DescentStatus.NotANumber;

        // Probes that the deadline cut short prove nothing either way.
        bool isStalled = rechecks.IsStalled();
        if (Deadline.Reason is { } reason)
            return reason;
        if (isStalled)
            return DescentStatus.Stalled;
        if (Array.Exists(branchFamilies, family => family.CutOffActiveVertex))
            return DescentStatus.VertexLimit;
        return rechecks.RestsOnSample || rechecks.IsUnfinished ? DescentStatus.Unverified : DescentStatus.Stationary;
    }

    private void BuildModel()
    {
        Model = null;
        if (double.IsFinite(Value) && !Diverged)
        {
            nu = Options.NuAt(Iteration);
            mu = Options.MuAt(Iteration);
            Model = new(Current, nu, mu);
        }

        if (Model?.IsFinite == false)
            Model = null;
        double size = Current.Size;
        summandRounding = 4 * Dense.Roundoff * size;
        Negligible = Options.Tolerance * Math.Min(size, descended) + Underflow;
        if (Model is null)
            return;

        double[] sensitivities = Model.Sensitivities();
        for (int i = 0; i < Steepest.Length; i++)
            Steepest[i] = Math.Max(Steepest[i], sensitivities[i]);
        if (Options.Constraints is { IsBox: false } set)
            ConstraintRounding = set.GainWithinRounding(Point, sensitivities);
    }

    /// <summary>The end of a step, or a point of the set near it. Null if there is none.</summary>
    private double[]? IntoTheSet(double[] point)
    {
        if (Options.Constraints is not { } set)
            return point;
        set.Clamp(point);

        // A step keeps the violation that it starts from and adds its own rounding error. If that were let pass, the descent
        // would creep through the whole of the set's tolerance, since f is lower out there.
        double[]? inside = Projection.Restore(set, point, Math.Max(Projection.Snug, set.Violation(Point)), Deadline);
        if (inside is null || inside == point)
            return inside;

        // A step that is tiny beside its own correction has no part in where it ends, and shortening it would change nothing.
        double correction = set.BalancedProduct.NormSquared(Dense.Step(inside, -1, point));
        return correction <= Dwarfed * Dwarfed * set.BalancedProduct.NormSquared(Dense.Step(point, -1, Point)) ? inside : null;
    }

    /// <summary>Whether a gain is only rounding error, which a descent could go on collecting for ever.</summary>
    private bool IsPhantom(double change, Evaluation there)
    {
        double gain = -change;
        if (!(gain > 0 && gain <= Math.Max(summandRounding, ConstraintRounding)))
            return false;
        double[] move = Dense.Step(there.Point, -1, Point);
        if (gain <= ConstraintRounding && !Options.Constraints!.Allows(Point, move))
            return true;

        // A small summand may show its fall while a large one rounds its rise away. Then neither end has the slope for it.
        return gain <= summandRounding
            && Current.DirectionalDerivative(move) > change / 2
            && there.DirectionalDerivative(move) > change / 2;
    }

    /// <summary>
    /// How the weighted slopes of some pieces differ in the same branch at another point. Null if it lacks one.
    /// </summary>
    private double[]? Turn(Branch same, IReadOnlyList<Weighted> pieces)
    {
        List<Weighted> recalled = same.Recall(pieces);
        if (recalled.Count < pieces.Count)
            return null;
        double[] turn = new double[Point.Length];
        for (int i = 0; i < recalled.Count; i++)
            recalled[i].Piece.Slope.Minus(pieces[i].Piece.Slope).AddTo(turn, recalled[i].Weight);
        return turn;
    }
}

/// <summary>A vertex with a step to try, and the inner product that gave it, if one did.</summary>
internal sealed record Trial(Branch Branch, SubproblemSolution Solution, InnerProduct? Product);
