namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>What a summand makes of its arguments u.</summary>
internal enum SummandKind
{
    /// <summary>Σ |uᵢ|.</summary>
    Absolutes,

    /// <summary>Σ uᵢ².</summary>
    Squares,

    /// <summary>‖u‖.</summary>
    Norm,

    /// <summary>max uᵢ.</summary>
    Maximum,

    /// <summary>max uᵢ².</summary>
    LargestSquare,

    /// <summary>min uᵢ.</summary>
    Minimum,

    /// <summary>min uᵢ².</summary>
    LeastSquare,

    /// <summary>min |uᵢ|.</summary>
    LeastAbsolute,
}

/// <summary>One summand of the function: a multiple of a simple function of affine arguments.</summary>
/// <param name="Kind">The simple function.</param>
/// <param name="Weight">The multiple.</param>
/// <param name="Forms">The arguments. Their multipliers are a subgradient of the simple function, or 0 for a minimum.</param>
/// <param name="IsOpaque">Whether the optimizer gets only values and subgradients, through <c>Function.Convex</c>.</param>
internal sealed record Summand(SummandKind Kind, double Weight, Form[] Forms, bool IsOpaque = false)
{
    public bool IsConvex => Kind < SummandKind.Minimum;

    public double At(double[] x) => Weight * Outer([.. Forms.Select(form => form.At(x))]);

    /// <summary>The simple function's value.</summary>
    public double Outer(double[] u) =>
        Kind switch
        {
            SummandKind.Absolutes => u.Sum(Math.Abs),
            SummandKind.Squares => Vectors.Dot(u, u),
            SummandKind.Norm => Vectors.Length(u),
            SummandKind.Maximum => u.Max(),
            SummandKind.LargestSquare => u.Max(value => value * value),
            SummandKind.Minimum => u.Min(),
            SummandKind.LeastSquare => u.Min(value => value * value),
            _ => u.Min(Math.Abs),
        };

    /// <summary>One subgradient of a simple function that is convex.</summary>
    public double[] Subgradient(double[] u)
    {
        double value = Outer(u);
        return Kind switch
        {
            SummandKind.Absolutes => [.. u.Select(entry => (double)Math.Sign(entry))],
            SummandKind.Squares => Vectors.Scale(2, u),
            SummandKind.Norm => Vectors.Scale(value > 0 ? 1 / value : 0, u),
            SummandKind.Maximum => Vectors.Axis(u.Length, Array.IndexOf(u, value)),
            _ => Vectors.Times(Vectors.Scale(2, u), Vectors.Axis(u.Length, Array.FindIndex(u, entry => entry * entry == value))),
        };
    }

    /// <summary>The convex summands that equal this one at x and lie above it elsewhere: a minimum's least pieces.</summary>
    public IEnumerable<Summand> ActivePieces(double[] x) =>
        IsConvex ? [this] : Forms.Select(form => this with { Forms = [form] }).Where(piece => piece.At(x) == At(x));

    public override string ToString() =>
        FormattableString.Invariant($"{Weight} {(IsOpaque ? "opaque " : "")}{Kind}({string.Join("; ", Forms.AsEnumerable())})");
}
