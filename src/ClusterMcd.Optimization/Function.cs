using ClusterMcd.Optimization.Calculus;

namespace ClusterMcd.Optimization;

/// <summary>
/// An immutable, continuously codifferentiable function of a vector x. Start from <see cref="Variables"/> and combine freely.
/// An instance that occurs several times in an expression is evaluated once.
/// </summary>
public sealed partial class Function
{
    private Tape? tape;

    private Function(NodeKind kind, Function[] arguments, SmoothRule? rule = null, int index = 0, int dimension = 0)
    {
        foreach (Function argument in arguments)
            ArgumentNullException.ThrowIfNull(argument);
        Kind = kind;
        Arguments = arguments;
        Rule = rule;
        Index = index;
        Dimension = arguments.Aggregate(dimension, (largest, argument) => Math.Max(largest, argument.Dimension));
        IsSmooth = kind is NodeKind.Variable or NodeKind.Linear or NodeKind.Smooth && arguments.All(argument => argument.IsSmooth);
    }

    /// <summary>The length of x; 0 for a constant.</summary>
    public int Dimension { get; }

    internal NodeKind Kind { get; }

    internal Function[] Arguments { get; }

    internal SmoothRule? Rule { get; }

    /// <summary>A variable's position in x.</summary>
    internal int Index { get; }

    internal bool IsSmooth { get; }

    /// <summary>A linear node's factors.</summary>
    internal double[] Coefficients { get; private init; } = [];

    /// <summary>The value, if it was given as a number.</summary>
    private double? Literal { get; init; }

    internal Tape Tape => tape ??= new Tape(this);

    /// <summary>The coordinates x[0] … x[count − 1].</summary>
    public static Function[] Variables(int count)
    {
        Require.That(count > 0, nameof(count), count, "positive");
        return [.. Enumerable.Range(0, count).Select(index => new Function(NodeKind.Variable, [], null, index, count))];
    }

    /// <summary>The function that has this value everywhere.</summary>
    public static Function Constant(double value) => new(NodeKind.Smooth, [], new(_ => value, (_, _) => { })) { Literal = value };

    /// <summary>
    /// G(f₁, …, fₘ) for your own continuously differentiable G. Pass the variables as arguments for a smooth function of x.
    /// G may return +∞ outside an open set.
    /// </summary>
    /// <param name="arguments">The functions f₁ … fₘ, which may be nonsmooth.</param>
    /// <param name="value">G at the arguments' values.</param>
    /// <param name="gradient">Receives the arguments' values and writes G's partial derivatives.</param>
    public static Function Smooth(
        IEnumerable<Function> arguments,
        Func<ReadOnlySpan<double>, double> value,
        Action<ReadOnlySpan<double>, Span<double>> gradient
    )
    {
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(gradient);
        return new(NodeKind.Smooth, [.. arguments], new SmoothRule(value, gradient));
    }

    /// <summary>
    /// G(f₁, …, fₘ) for your own convex G, which need not be smooth: the paper's Example 4. It is asked for values and
    /// subgradients wherever a step might lead, and may return +∞ outside an open set.
    /// </summary>
    /// <param name="arguments">The functions f₁ … fₘ, which may be nonsmooth.</param>
    /// <param name="value">G at the arguments' values.</param>
    /// <param name="subgradient">Receives the arguments' values and writes any one subgradient of G.</param>
    public static Function Convex(
        IEnumerable<Function> arguments,
        Func<ReadOnlySpan<double>, double> value,
        Action<ReadOnlySpan<double>, Span<double>> subgradient
    )
    {
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(subgradient);
        return new(NodeKind.Convex, [.. arguments], new SmoothRule(value, subgradient));
    }

    /// <summary>Σ coefficients[i] · terms[i].</summary>
    public static Function Linear(IEnumerable<double> coefficients, IEnumerable<Function> terms)
    {
        double[] factors = [.. coefficients];
        Function[] arguments = [.. terms];
        Require.Length(factors.Length, arguments.Length, nameof(coefficients));
        return new(NodeKind.Linear, arguments) { Coefficients = factors };
    }

    /// <summary>The sum of the terms.</summary>
    public static Function Sum(params IEnumerable<Function> terms)
    {
        Function[] arguments = [.. terms];
        return Linear(Enumerable.Repeat(1.0, arguments.Length), arguments);
    }

    /// <summary>The pointwise maximum.</summary>
    public static Function Max(params IEnumerable<Function> pieces) => Extremum(NodeKind.Max, [.. pieces]);

    /// <summary>The pointwise minimum.</summary>
    public static Function Min(params IEnumerable<Function> pieces) => Extremum(NodeKind.Min, [.. pieces]);

    /// <summary>|f|, as max(f, −f).</summary>
    public static Function Abs(Function f) => Max(f, -f);

    /// <summary>Σₖ maxᵢ maxima[k][i] + Σₗ minⱼ minima[l][j]. Either list may be empty.</summary>
    public static Function MaxPlusMin(IEnumerable<IEnumerable<Function>> maxima, IEnumerable<IEnumerable<Function>> minima) =>
        Sum([.. maxima.Select(Max), .. minima.Select(Min)]);

    /// <summary>The Euclidean norm ‖Ax + b‖.</summary>
    public static Function Norm(double[,] a, IReadOnlyList<double> b)
    {
        Require.Length(b.Count, a.GetLength(0), nameof(b));
        Function[] x = Variables(a.GetLength(1));
        return Norm(b.Select((shift, row) => Linear(Dense.Row(a, row), x) + shift));
    }

    /// <summary>The Euclidean norm of a vector of functions.</summary>
    public static Function Norm(params IEnumerable<Function> components)
    {
        // The norm rises with each |f|, so that is the form in which a nonsmooth component keeps a branch convex.
        Function[] arguments = [.. components.Select(component => component?.IsSmooth == false ? Abs(component) : component!)];
        return arguments.Length > 0
            ? new(NodeKind.Norm, arguments)
            : throw new ArgumentException("A norm needs at least one component.");
    }

    /// <summary>The value at a point.</summary>
    public double Evaluate(IReadOnlyList<double> point) => At(point).Value;

    /// <summary>
    /// The one-sided derivative f′(x, h). For a <see cref="Convex"/> function it is that of a subgradient just along h.
    /// </summary>
    public double DirectionalDerivative(IReadOnlyList<double> point, IReadOnlyList<double> direction)
    {
        Require.Length(direction.Count, point.Count, nameof(direction));
        return At(point).DirectionalDerivative([.. direction]);
    }

    /// <summary>The codifferential at a point, with each max term truncated at ν and each min term at μ.</summary>
    public Codifferential Codifferential(
        IReadOnlyList<double> point,
        double nu = double.PositiveInfinity,
        double mu = double.PositiveInfinity
    )
    {
        Require.That(nu >= 0, nameof(nu), nu, "at least 0");
        Require.That(mu >= 0, nameof(mu), mu, "at least 0");
        return new(At(point), nu, mu);
    }

    internal Evaluation At(IReadOnlyList<double> point)
    {
        if (Dimension > 0)
            Require.Length(point.Count, Dimension, "The point");
        return new(Tape, [.. point]);
    }

    private static Function Extremum(NodeKind kind, Function[] pieces) =>
        pieces.Length > 0 ? new(kind, pieces) : throw new ArgumentException("A max or min needs at least one piece.");
}
