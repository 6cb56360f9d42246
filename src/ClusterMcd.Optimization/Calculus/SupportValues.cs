namespace ClusterMcd.Optimization.Calculus;

/// <summary>A set as the single number max (a + ⟨v, h⟩), for one h.</summary>
internal sealed class SupportValues(IReadOnlyList<double> h) : ISetAlgebra<double>
{
    public double Zero => 0;

    public double Coordinate(int index) => h[index];

    public double Add(double sum, double factor, double term) => sum + factor * term;

    public double Hull(IEnumerable<(double Offset, double Set)> pieces) => pieces.Max(piece => piece.Offset + piece.Set);

    public double Convex(Func<ReadOnlySpan<double>, double> function, double[] values, double[] gradients) =>
        function(Dense.Step(values, 1, gradients)) - function(values);
}
