using ClusterMcd.Optimization.Calculus;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Descent;

/// <summary>A function built by the calculus, as a problem of the loop. All its vertices form one family, as in the paper.</summary>
internal sealed class FunctionProblem(Function function, IReadOnlyList<double> start, DescentOptions options)
    : IDescentProblem, IVertexFamily
{
    private const double Horizon = 1e100;
    private const double HiddenByRounding = 1e-9;

    private readonly InnerProduct product = options.InnerProduct is null
        ? InnerProduct.Euclidean
        : InnerProduct.FromMatrix(options.InnerProduct, start.Count);

    private Evaluation current = function.At(start);
    private Branch[] branches = [];
    private double[][] steps = [];
    private bool[] promising = [];
    private DescentStatus claim;
    private double largestPromise;
    private int iteration;

    public double[] Point => current.Point;

    public double Value => current.Value;

    public int Evaluations { get; private set; } = 1;

    public IReadOnlyList<IVertexFamily> Families => field ??= [this];

    /// <summary>Whether x or its value has left the range in which a minimum could be meant.</summary>
    public bool Diverged => Value < -Horizon || (iteration > 0 && Point.Any(coordinate => Math.Abs(coordinate) > Horizon));

    public int Truncate()
    {
        if (Diverged)
            return 0;
        (branches, claim) = Enumerate(options.NuAt(iteration), options.MuAt(iteration));
        steps = new double[branches.Length][];
        promising = new bool[branches.Length];
        largestPromise = 0;
        return branches.Length;
    }

    public Direction Solve(int vertex)
    {
        Branch branch = branches[vertex];
        (double[] h, double price, double normSquared) = Solve(branch, options.Method);
        steps[vertex] = h;

        // A b within rounding error of 0 may belong to an active vertex, so its promise counts too. In exact arithmetic
        // −φ ≥ ½‖h‖², and where rounding breaks that, the larger of the two is the honest one.
        double scale = 1 + Math.Abs(Value);
        double promise = Math.Max(-price, options.Method == DescentMethod.Primal ? 0 : normSquared / 2) / scale;
        if (branch.Offset <= 1e-15 * scale)
            largestPromise = Math.Max(largestPromise, promise);
        promising[vertex] = branch.Offset == 0 && promise > options.Tolerance;
        bool worthTrying = double.IsFinite(price) && h.Any(entry => entry != 0);
        return new(
            branch.Offset,
            price,
            normSquared,
            worthTrying ? options.Constraints?.Reach(Point, h) ?? double.PositiveInfinity : 0
        );
    }

    /// <summary>
    /// A small promise may only mean large units, so that line is searched too. But on it, as on a jump, a change within the
    /// tolerance counts as none.
    /// </summary>
    public double ChangeAlong(int vertex, double length)
    {
        double change = Along(vertex, length).Value - Value;
        return !promising[vertex] && Math.Abs(change) <= options.Tolerance * (1 + Math.Abs(Value)) ? 0 : change;
    }

    public void Move(int vertex, double length)
    {
        current = Along(vertex, length);
        iteration++;
    }

    /// <summary>What may be claimed about x once no vertex offers a step.</summary>
    public DescentStatus Verdict() =>
        claim != DescentStatus.NotANumber && largestPromise > Math.Max(options.Tolerance, HiddenByRounding)
            ? DescentStatus.Stalled
            : claim;

    public (double Omega, double Omega2) Measures()
    {
        Branch[] active = Diverged ? [] : Enumerate(options.NuAt(iteration), 0).Branches;
        return active.Length == 0
            ? (double.NaN, double.NaN)
            : (
                active.Max(branch => Solve(branch, DescentMethod.Mcd).NormSquared),
                active.Max(branch => Solve(branch, DescentMethod.QrMcd).NormSquared)
            );
    }

    /// <summary>The vertices, and the most that can be claimed if none of them descends.</summary>
    private (Branch[] Branches, DescentStatus Claim) Enumerate(double nu, double mu)
    {
        if (!double.IsFinite(Value) || new LocalModel(current, nu, mu) is not { IsFinite: true } model)
            return ([], DescentStatus.NotANumber);
        var found = new BranchEnumeration(model, options.MaxVertices);
        return (
            found.Branches,
            found.CutOffActiveVertex ? DescentStatus.VertexLimit
            : model.IsSampled ? DescentStatus.Unverified
            : DescentStatus.Stationary
        );
    }

    private SubproblemSolution Solve(Branch branch, DescentMethod method) =>
        method switch
        {
            DescentMethod.Mcd => MinimumNormSubproblem.Solve(branch),
            DescentMethod.Primal => PrimalSubproblem.Solve(branch, options.BoxRadius, options.Constraints?.StepsFrom(Point)),
            _ => PppSubproblem.Solve(branch, product, options.Constraints?.StepsFrom(Point)),
        };

    private Evaluation Along(int vertex, double length)
    {
        Evaluations++;
        return new(
            function.Tape,
            options.Constraints?.Advance(Point, length, steps[vertex]) ?? Dense.Step(Point, length, steps[vertex])
        );
    }
}
