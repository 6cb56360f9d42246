namespace ClusterMcd.Optimization.Subproblems;

/// <summary>A compact convex set of pairs (a, v), known only through its best point for a direction.</summary>
internal interface ISupportOracle
{
    int Dimension { get; }

    /// <summary>A point that maximizes offsetWeight · a + ⟨v, h⟩. Only the minimum-norm subproblem uses a weight other than 1.</summary>
    Vertex Support(double offsetWeight, ReadOnlySpan<double> h);
}

/// <summary>The convex hull of a list of vertices.</summary>
internal sealed class Polytope(IReadOnlyList<Vertex> vertices) : ISupportOracle
{
    public int Dimension => vertices[0].Slope.Length;

    public Vertex Support(double offsetWeight, ReadOnlySpan<double> h)
    {
        double[] direction = h.ToArray();
        return vertices.MaxBy(vertex => offsetWeight * vertex.Offset + Dense.Dot(vertex.Slope, direction))!;
    }
}
