namespace ClusterMcd.Optimization;

/// <summary>A point (a, v) of a hypodifferential or (b, w) of a hyperdifferential: the affine map h ↦ offset + ⟨gradient, h⟩.</summary>
public sealed class Vertex
{
    internal Vertex(double offset, double[] slope) => (Offset, Slope) = (offset, slope);

    /// <summary>a ≤ 0, or b ≥ 0.</summary>
    public double Offset { get; }

    /// <summary>v or w.</summary>
    public IReadOnlyList<double> Gradient => Slope;

    internal double[] Slope { get; }

    /// <summary>The offset followed by the gradient, as the paper prints them.</summary>
    public override string ToString() =>
        $"({string.Join(", ", Slope.Prepend(Offset).Select(y => FormattableString.Invariant($"{y + 0}")))})";

    internal double At(ReadOnlySpan<double> h) => Offset + Dense.Dot(Slope, h);
}
