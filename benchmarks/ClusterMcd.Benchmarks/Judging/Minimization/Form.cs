namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>The affine map ⟨row, x⟩ + offset: an argument of a term, or the left side of a constraint.</summary>
/// <param name="Row">The coefficients.</param>
/// <param name="Offset">The constant.</param>
/// <param name="Multiplier">The weight of the row in the optimality conditions at the planted optimum.</param>
internal sealed record Form(double[] Row, double Offset, double Multiplier = 0)
{
    public double At(double[] x) => Offset + Vectors.Dot(Row, x);

    /// <summary>The sum of the sizes of all that is added up, which sets the rounding error.</summary>
    public double Size(double[] x) => Math.Abs(Offset) + Row.Zip(x, (entry, value) => Math.Abs(entry * value)).Sum();

    public override string ToString() => FormattableString.Invariant($"{Vectors.Print(Row)}·x + {Offset}");
}
