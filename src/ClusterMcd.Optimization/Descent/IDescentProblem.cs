namespace ClusterMcd.Optimization.Descent;

/// <summary>What <see cref="DescentLoop"/> minimizes. The problem holds the current point x.</summary>
internal interface IDescentProblem
{
    double Value { get; }

    /// <summary>
    /// The hyperdifferential in parts, cheapest first. A part is opened only when those before it offer no step.
    /// </summary>
    IReadOnlyList<IVertexFamily> Families { get; }
}

/// <summary>Some vertices of the hyperdifferential, with one member for each of the paper's steps (a) to (d).</summary>
internal interface IVertexFamily
{
    /// <summary>(a) Lists the vertices at x that are worth a subproblem, and returns their number. Leaves x alone.</summary>
    int Truncate();

    /// <summary>(b) Solves the subproblem of a listed vertex.</summary>
    Direction Solve(int vertex);

    /// <summary>(c) f(x + αh) − f(x) for a solved vertex, or an upper bound on it. Leaves x alone.</summary>
    double ChangeAlong(int vertex, double length);

    /// <summary>(d) Replaces x by x + αh.</summary>
    void Move(int vertex, double length);
}

/// <summary>The solution h of one vertex's subproblem.</summary>
/// <param name="Offset">The vertex's b.</param>
/// <param name="ModelValue">The subproblem's value φ. With b = 0 it is at most 0, and 0 only for h = 0.</param>
/// <param name="NormSquared">‖h‖² in the problem's inner product.</param>
/// <param name="MaxLength">The largest α worth trying: 0 to pass the vertex over, else where x + αh leaves the set.</param>
internal readonly record struct Direction(double Offset, double ModelValue, double NormSquared, double MaxLength)
{
    public bool IsNumber => double.IsFinite(Offset) && double.IsFinite(ModelValue) && !double.IsNaN(NormSquared);
}
