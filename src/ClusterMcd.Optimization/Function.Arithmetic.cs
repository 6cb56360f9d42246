namespace ClusterMcd.Optimization;

// Each of these is the paper's rule for a smooth composition, with the derivative written out.
public sealed partial class Function
{
    /// <summary>A number as a constant function.</summary>
    public static implicit operator Function(double value) => Constant(value);

    /// <summary>The sum.</summary>
    public static Function operator +(Function left, Function right) => Linear([1, 1], [left, right]);

    /// <summary>The difference.</summary>
    public static Function operator -(Function left, Function right) => Linear([1, -1], [left, right]);

    /// <summary>The negation, which turns maxima into minima.</summary>
    public static Function operator -(Function f) => Linear([-1], [f]);

    /// <summary>The product.</summary>
    public static Function operator *(Function left, Function right) =>
        left?.Literal is { } factor ? Linear([factor], [right])
        : right?.Literal is { } other ? Linear([other], [left!])
        : Smooth([left!, right!], y => y[0] * y[1], (y, partials) => (partials[0], partials[1]) = (y[1], y[0]));

    /// <summary>The quotient.</summary>
    public static Function operator /(Function left, Function right) =>
        Smooth([left, right], y => y[0] / y[1], (y, partials) => (partials[0], partials[1]) = (1 / y[1], -y[0] / y[1] / y[1]));

    /// <summary>g(f) for your own continuously differentiable g of one variable.</summary>
    public static Function Compose(Function f, Func<double, double> value, Func<double, double> derivative)
    {
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(derivative);
        return Smooth([f], y => value(y[0]), (y, partials) => partials[0] = derivative(y[0]));
    }

    /// <summary>e to the power f.</summary>
    public static Function Exp(Function f) => Compose(f, Math.Exp, Math.Exp);

    /// <summary>The natural logarithm. Steps avoid points where it is undefined.</summary>
    public static Function Log(Function f) => Compose(f, Math.Log, y => 1 / y);

    /// <summary>The sine.</summary>
    public static Function Sin(Function f) => Compose(f, Math.Sin, Math.Cos);

    /// <summary>The cosine.</summary>
    public static Function Cos(Function f) => Compose(f, Math.Cos, y => -Math.Sin(y));

    /// <summary>The hyperbolic sine.</summary>
    public static Function Sinh(Function f) => Compose(f, Math.Sinh, Math.Cosh);

    /// <summary>The square root. It has no derivative at 0, so use a norm for a distance.</summary>
    public static Function Sqrt(Function f) => Compose(f, Math.Sqrt, y => 0.5 / Math.Sqrt(y));

    /// <summary>f to a constant power.</summary>
    public static Function Pow(Function f, double exponent) =>
        exponent == 2
            ? Compose(f, y => y * y, y => 2 * y)
            : Compose(f, y => Math.Pow(y, exponent), y => exponent == 0 ? 0 : exponent * Math.Pow(y, exponent - 1));

    /// <summary>f to the power g, for f ≥ 0.</summary>
    public static Function Pow(Function f, Function g) =>
        Smooth([f, g], y => Math.Pow(y[0], y[1]), (y, partials) =>
        {
            partials[0] = y[1] == 0 ? 0 : y[1] * Math.Pow(y[0], y[1] - 1);
            partials[1] = y[0] == 0 && y[1] > 0 ? 0 : Math.Pow(y[0], y[1]) * Math.Log(y[0]);
        });
}
