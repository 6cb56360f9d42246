using ClusterMcd.Optimization.Calculus;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Descent;

/// <summary>Which vertices a family lists.</summary>
internal enum Reach
{
    None,
    Active,
    Inactive,
    All,
}

/// <summary>Vertices of a function's truncated hyperdifferential, smallest b first.</summary>
internal sealed class BranchVertices(FunctionProblem problem, Func<Reach> reach) : IVertexFamily
{
    /// <summary>
    /// The share of its promise that an adaptive step may leave. Cuts and norms close their gap slowly, so they leave more.
    /// </summary>
    private const double Gap = 1e-4;
    private const double GapWithCuts = 0.05;

    private Branch[] branches = [];
    private Trial[] trials = [];

    public bool CutOffActiveVertex { get; private set; }

    /// <summary>A b within rounding error of 0 may belong to an active vertex.</summary>
    public double Tie { get; private set; }

    /// <summary>The solved vertices that are active, to within that.</summary>
    public IEnumerable<Trial> ActiveTrials => trials.Where(trial => trial.Branch.Offset <= Tie);

    public int Truncate()
    {
        Reach wanted = reach();
        branches = [];
        CutOffActiveVertex = false;
        if (problem.Model is { } model && wanted != Reach.None)
        {
            Tie = Dense.Roundoff * model.Magnitude();
            double mostOffset = wanted == Reach.Active ? Tie : double.PositiveInfinity;
            var found = new BranchEnumeration(model, problem.Options.MaxVertices, mostOffset, problem.Deadline);
            branches = wanted == Reach.Inactive ? Array.FindAll(found.Branches, branch => branch.Offset > Tie) : found.Branches;
            CutOffActiveVertex = found.CutOffActiveVertex;
        }

        trials = new Trial[branches.Length];
        return branches.Length;
    }

    public Direction Solve(int vertex)
    {
        Branch branch = branches[vertex];
        SubproblemSolution solution = problem.Options.Method switch
        {
            DescentMethod.Mcd => MinimumNormSubproblem.Solve(branch, problem.Deadline),
            DescentMethod.Primal => SolvePrimal(branch),
            _ => SolveIn(branch, problem.Product),
        };
        trials[vertex] = new(branch, solution, problem.Product);

        // The product knows only the active vertex. Another must at least step so far that its model makes up for its b twice.
        double fall = branch.Offset + solution.NormSquared / 2 - solution.ModelValue;
        if (problem.Options.Adapts && branch.Offset > Tie && fall > 0 && fall < 2 * branch.Offset)
        {
            InnerProduct softer = problem.Product.Changed(fall / (2 * branch.Offset));
            trials[vertex] = new(branch, SolveIn(branch, softer), softer);
        }

        return DirectionOf(trials[vertex]);
    }

    public double ChangeAlong(int vertex, double length) => problem.ChangeAlong(trials[vertex].Solution.Step, length);

    public void Move(int vertex, double length) => problem.Move(trials[vertex], length);

    /// <summary>QR-MCD's subproblem, started from the pieces of the last step.</summary>
    public SubproblemSolution SolveIn(Branch branch, InnerProduct product)
    {
        bool isLoose = problem.Model!.HasCuts || (problem.Options.Adapts && problem.Model.IsCurved);
        double gap =
            isLoose ? GapWithCuts
            : problem.Options.Adapts ? Gap
            : 0;
        double negligible = isLoose && branch.Offset == 0 ? problem.Negligible : 0;
        return PppSubproblem.Solve(
            branch,
            product,
            Steps(),
            new(branch.Recall(problem.Multipliers), gap, negligible, problem.Deadline)
        );
    }

    public Direction DirectionOf(Trial trial)
    {
        (double[] h, double modelValue, double normSquared) = trial.Solution;
        bool worthTrying = double.IsFinite(modelValue) && Dense.LargestMagnitude(h) > 0;
        double maxLength = worthTrying ? problem.Options.Constraints?.Reach(problem.Point, h) ?? double.PositiveInfinity : 0;
        return new(trial.Branch.Offset <= Tie ? 0 : trial.Branch.Offset, modelValue, normSquared, maxLength);
    }

    /// <summary>Cuts never close their gap, and each costs a call of the caller's function.</summary>
    private SubproblemSolution SolvePrimal(Branch branch)
    {
        var settings = new SolverSettings(Gap: problem.Model!.HasCuts ? GapWithCuts : 0, Deadline: problem.Deadline);
        return PrimalSubproblem.Solve(branch, problem.Options.BoxRadius, Steps(), settings);
    }

    private ConvexSet? Steps() => problem.Options.Constraints?.StepsFrom(problem.Point);
}
