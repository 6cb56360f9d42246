using ClusterMcd.Optimization.Calculus;

namespace ClusterMcd.Optimization.Descent;

/// <summary>
/// A shortcut for variables that are on their way to 0. Near a minimum with x = 0 and f = 0, every step gains a large share of
/// what is left, so no test that is blind to scale ends the descent before underflow does. This step skips most of that way.
/// </summary>
internal sealed class Collapse(FunctionProblem problem) : IVertexFamily
{
    /// <summary>A variable has collapsed when it is less than this share of its largest size so far.</summary>
    private const double Collapsed = 1e-6;

    /// <summary>It keeps this share, since at 0 itself a derivative may not exist.</summary>
    private const double Kept = 1e-14;

    private double[] step = [];
    private double change;

    public int Truncate()
    {
        double[] x = problem.Point;
        step = [.. x.Select((value, i) => Math.Abs(value) < Collapsed * problem.Farthest[i] ? (Kept - 1) * value : 0)];
        bool feasible = problem.Options.Constraints?.Holds(Dense.Step(x, 1, step)) ?? true;
        return problem.Model is not null && Dense.LargestMagnitude(step) > 0 && feasible ? 1 : 0;
    }

    /// <summary>It is taken only where it leaves next to nothing of f, so it never stands in for a proper step.</summary>
    public Direction Solve(int vertex)
    {
        Evaluation there = problem.Along(step, 1);
        change = there.ChangeFrom(problem.Current);
        return change < -problem.Negligible && there.Size < Collapsed * problem.Current.Size ? new(0, change, 0, 1) : default;
    }

    public double ChangeAlong(int vertex, double length) => length == 1 ? change : 0;

    public void Move(int vertex, double length) => problem.Move(step, length);
}
