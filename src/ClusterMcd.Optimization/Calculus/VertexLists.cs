namespace ClusterMcd.Optimization.Calculus;

/// <summary>A set as a list of points that span it. Sums multiply the lengths, so this serves inspection, never descent.</summary>
internal sealed class VertexLists(int dimension) : ISetAlgebra<Vertex[]>
{
    private const int Limit = 100_000;
    private const string Advice = "Use HypoSupport and HyperSupport, which need no list.";

    public Vertex[] Zero { get; } = [new(0, new double[dimension])];

    public Vertex[] Coordinate(int index)
    {
        double[] unit = new double[dimension];
        unit[index] = 1;
        return [new(0, unit)];
    }

    public Vertex[] Add(Vertex[] sum, double factor, Vertex[] term)
    {
        if (factor == 0 || term == Zero)
            return sum;
        CheckSize((long)sum.Length * term.Length);
        return
        [
            .. from left in sum
            from right in term
            select new Vertex(left.Offset + factor * right.Offset, Dense.Step(left.Slope, factor, right.Slope)),
        ];
    }

    public Vertex[] Hull(IEnumerable<(double Offset, Vertex[] Set)> pieces)
    {
        CheckSize(pieces.Sum(piece => (long)piece.Set.Length));
        return [.. from piece in pieces from vertex in piece.Set select new Vertex(vertex.Offset + piece.Offset, vertex.Slope)];
    }

    public Vertex[] Convex(Func<ReadOnlySpan<double>, double> function, double[] values, Vertex[][] gradients) =>
        throw new InvalidOperationException(
            $"The codifferential of a norm or a convex function has no finite list of vertices. {Advice}"
        );

    private static void CheckSize(long count)
    {
        if (count > Limit)
            throw new InvalidOperationException($"The codifferential has more than {Limit} vertices. {Advice}");
    }
}
