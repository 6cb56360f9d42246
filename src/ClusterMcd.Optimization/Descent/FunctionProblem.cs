using ClusterMcd.Optimization.Calculus;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Descent;

/// <summary>A function built by the calculus, as a problem of the loop: the point, its model, and what earlier steps taught.</summary>
internal sealed class FunctionProblem : IDescentProblem
{
    private const double Horizon = 1e100;

    /// <summary>A smaller change of f is lost to underflow before long.</summary>
    private const double Underflow = 1e-250;

    private readonly Function function;
    private readonly Rechecks rechecks;
    private readonly BranchVertices[] branchFamilies;
    private double descended;

    public FunctionProblem(Function function, IReadOnlyList<double> start, DescentOptions options, Deadline deadline)
    {
        this.function = function;
        Options = options;
        Deadline = deadline;
        Current = function.At(start);
        Farthest = Array.ConvertAll(Point, Math.Abs);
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

    /// <summary>A change of f that counts as none. Neither a factor nor a constant added to f changes which steps it hides.</summary>
    public double Negligible { get; private set; }

    public double[] Point => Current.Point;

    public double Value => Current.Value;

    public int Iteration { get; private set; }

    public int Evaluations { get; private set; } = 1;

    public IReadOnlyList<IVertexFamily> Families { get; }

    /// <summary>Whether x or its value has left the range in which a minimum could be meant.</summary>
    public bool Diverged => Value < -Horizon || (Iteration > 0 && Dense.LargestMagnitude(Point) > Horizon);

    /// <summary>An active vertex that is still gaining after 16, 32, 64 … steps is slow, and the others get a turn.</summary>
    private bool IsJumpDue => Iteration >= 16 && int.IsPow2(Iteration);

    public Evaluation Along(double[] h, double length)
    {
        Evaluations++;
        double[] point = Dense.Step(Point, length, h);

        // What is left of a variable that the step cancels is rounding error.
        for (int i = 0; i < point.Length; i++)
            point[i] = Math.Abs(point[i]) <= 16 * Dense.Roundoff * Math.Abs(Point[i]) ? 0 : point[i];
        Options.Constraints?.Clamp(point);
        return new(function.Tape, point);
    }

    public double ChangeAlong(double[] h, double length)
    {
        double change = Deadline.Passed ? 0 : Along(h, length).ChangeFrom(Current);
        return Math.Abs(change) <= Negligible ? 0 : change;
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
            Product = AdaptiveProduct.Updated(trial.Product, Dense.Step(Point, -1, before), length, Turn(trial.Branch.In(Model)));
    }

    /// <summary>What may be claimed about x once no vertex offers a step.</summary>
    public DescentStatus Verdict()
    {
        if (Model is null)
            return DescentStatus.NotANumber;
        if (rechecks.IsStalled())
            return DescentStatus.Stalled;
        if (Array.Exists(branchFamilies, family => family.CutOffActiveVertex))
            return DescentStatus.VertexLimit;
        return rechecks.RestsOnSample || rechecks.IsUnfinished ? DescentStatus.Unverified : DescentStatus.Stationary;
    }

    private void BuildModel()
    {
        Model = double.IsFinite(Value) && !Diverged ? new(Current, Options.NuAt(Iteration), Options.MuAt(Iteration)) : null;
        if (Model?.IsFinite == false)
            Model = null;
        Negligible = Options.Tolerance * Math.Min(Current.Size, descended) + Underflow;
    }

    /// <summary>How the slope of the last step's pieces, under their multipliers, differs here. It is 0 if some have no like.</summary>
    private double[] Turn(Branch same)
    {
        double[] turn = new double[Point.Length];
        List<Weighted> recalled = same.Recall(Multipliers);
        if (recalled.Count < Multipliers.Count)
            return turn;
        for (int i = 0; i < recalled.Count; i++)
            recalled[i].Piece.Slope.Minus(Multipliers[i].Piece.Slope).AddTo(turn, recalled[i].Weight);
        return turn;
    }
}

/// <summary>A vertex with a step to try, and the inner product that gave it, if one did.</summary>
internal sealed record Trial(Branch Branch, SubproblemSolution Solution, InnerProduct? Product);
