namespace ClusterMcd.Optimization.Descent;

/// <summary>What <see cref="DescentLoop"/> minimizes. The problem holds the current point x.</summary>
internal interface IDescentProblem
{
    double Value { get; }

    /// <summary>Vertices come in families, cheapest first. A family is opened only when those before it offer no step.</summary>
    int FamilyCount { get; }

    /// <summary>Whether x or its value has left the range in which a minimum could be meant.</summary>
    bool Diverged { get; }

    /// <summary>Lists one family's vertices of the truncated hyperdifferential at x, and returns their number.</summary>
    int Truncate(int family, double nu, double mu);

    /// <summary>Solves the subproblem of a listed vertex.</summary>
    Direction Solve(int vertex);

    /// <summary>f(x + αh) − f(x) for a solved vertex, or an upper bound on it. Leaves x alone.</summary>
    double ChangeAlong(int vertex, double length);

    void Move(int vertex, double length);

    /// <summary>What may be claimed about x once no family offers a step.</summary>
    DescentStatus Verdict();
}

/// <summary>The solution h of one vertex's subproblem.</summary>
/// <param name="Offset">The vertex's b.</param>
/// <param name="Price">The subproblem's value φ. With b = 0 it is at most 0, and 0 only for h = 0.</param>
/// <param name="NormSquared">‖h‖² in the problem's inner product.</param>
/// <param name="MaxLength">The largest α worth trying: 0 to pass the vertex over, else where x + αh leaves the set.</param>
internal readonly record struct Direction(double Offset, double Price, double NormSquared, double MaxLength);

/// <summary>A step size and the change in value that it brings.</summary>
internal readonly record struct LineStep(double Length, double Change);

internal interface IStepRule
{
    LineStep Choose(IDescentProblem problem, int vertex, Direction direction, double maxLength);
}
