namespace ClusterMcd.Optimization.Subproblems;

/// <summary>The affine map a + ⟨v, h⟩: a piece of one term's max, or a constraint that it be at most 0.</summary>
/// <param name="term">The index of the term, or <see cref="Constraint"/>.</param>
/// <param name="offset">a.</param>
/// <param name="slope">v.</param>
internal class Piece(int term, double offset, Sparse slope)
{
    public const int Constraint = -1;

    public int Term { get; } = term;

    public double Offset { get; } = offset;

    public Sparse Slope { get; } = slope;

    public double At(ReadOnlySpan<double> h) => Offset + Slope.Dot(h);
}

/// <summary>A piece, and its multiplier in a solution.</summary>
internal readonly record struct Weighted(Piece Piece, double Weight);

/// <summary>A convex model that is a sum of terms, each a max over pieces that are produced only on demand.</summary>
internal interface ISumOfMaxima
{
    int Dimension { get; }

    int Terms { get; }

    /// <summary>Writes each term's value at h.</summary>
    void Evaluate(ReadOnlySpan<double> h, Span<double> values);

    /// <summary>A piece that attains a term's value at the h last evaluated.</summary>
    Piece Largest(int term);
}

/// <summary>A support oracle as a sum of one term.</summary>
internal sealed class SingleMaximum(int dimension, Func<double[], Vertex> support) : ISumOfMaxima
{
    private Piece? largest;

    public SingleMaximum(ISupportOracle oracle)
        : this(oracle.Dimension, h => oracle.Support(1, h)) { }

    public int Dimension => dimension;

    public int Terms => 1;

    public void Evaluate(ReadOnlySpan<double> h, Span<double> values)
    {
        Vertex vertex = support(h.ToArray());
        largest = new(0, vertex.Offset, Sparse.Of(vertex.Slope));
        values[0] = largest.At(h);
    }

    public Piece Largest(int term) => largest!;
}
