using System.Runtime.CompilerServices;

namespace ClusterMcd.Optimization.Calculus;

/// <summary>The value of every node of a tape at one point.</summary>
internal sealed class Evaluation
{
    /// <summary>A convex function's slope is taken this share of its arguments' size away, where a kink has chosen its side.</summary>
    public const double Nudge = 1e-9;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Evaluation(Tape tape, double[] point)
    {
        Tape = tape;
        Point = point;
        Values = new double[tape.Nodes.Length];
        double[] buffer = new double[tape.MostArguments];
        for (int node = 0; node < Values.Length; node++)
        {
            Function function = tape.Nodes[node];
            ReadOnlySpan<double> arguments = Gather(Values, node, buffer);
            Values[node] = function.Kind switch
            {
                NodeKind.Variable => point[function.Index],
                NodeKind.Linear => Dense.Dot(function.Coefficients, arguments),
                NodeKind.Smooth or NodeKind.Convex => function.Rule!.Value(arguments),
                NodeKind.Norm => Dense.Norm(arguments),
                _ => Extremum(function.Kind, arguments),
            };
        }
    }

    public Tape Tape { get; }

    public double[] Point { get; }

    public double[] Values { get; }

    public double Value => Values[Tape.Root];

    /// <summary>The size of f's summands, which no constant added to f changes.</summary>
    public double Size => Tape.Summands.Sum(summand => Math.Abs(summand.Factor * Values[summand.Node]));

    /// <summary>The change of f, summand by summand, so that a large constant hides none of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ChangeFrom(Evaluation earlier)
    {
        if (!double.IsFinite(Value))
            return Value - earlier.Value;
        double change = 0;
        foreach ((int node, double factor) in Tape.Summands)
            change += factor * (Values[node] - earlier.Values[node]);
        return change;
    }

    public double[] ArgumentsOf(int node) => Gather(Values, node, new double[Tape.Arguments[node].Length]).ToArray();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Extremum(NodeKind kind, ReadOnlySpan<double> values)
    {
        double extreme = values[0];
        foreach (double value in values)
            extreme = kind == NodeKind.Max ? Math.Max(extreme, value) : Math.Min(extreme, value);
        return extreme;
    }

    /// <summary>The partial derivatives of a smooth node with respect to its arguments, or a convex node's subgradient.</summary>
    public double[] Partials(int node)
    {
        if (Tape.Nodes[node].Kind == NodeKind.Linear)
            return Tape.Nodes[node].Coefficients;
        double[] partials = new double[Tape.Arguments[node].Length];
        Tape.Nodes[node].Rule!.Gradient(Gather(Values, node, new double[partials.Length]), partials);
        return partials;
    }

    /// <summary>How far a piece of a max or min lies from the extreme one: at least 0.</summary>
    public double Gap(int node, int piece) => Math.Abs(Values[piece] - Values[node]);

    public double DirectionalDerivative(double[] direction)
    {
        double[] slopes = new double[Values.Length];
        for (int node = 0; node < slopes.Length; node++)
        {
            Function function = Tape.Nodes[node];
            int[] arguments = Tape.Arguments[node];
            ReadOnlySpan<double> inner = Gather(slopes, node, new double[arguments.Length]);
            slopes[node] = function.Kind switch
            {
                NodeKind.Variable => direction[function.Index],
                NodeKind.Linear or NodeKind.Smooth => Chain(Partials(node), inner),
                NodeKind.Convex => Chain(Cut.Toward(function.Rule!, ArgumentsOf(node), inner, Nudge).Slope, inner),
                NodeKind.Norm when Values[node] == 0 => Dense.Norm(inner),
                NodeKind.Norm => Dense.Dot(Gather(Values, node, new double[arguments.Length]), inner) / Values[node],
                _ => Extremum(function.Kind, [.. arguments.Where(piece => Gap(node, piece) == 0).Select(piece => slopes[piece])]),
            };
        }

        return slopes[Tape.Root];
    }

    // A constant argument has slope 0, even where its partial derivative is infinite.
    private static double Chain(double[] partials, ReadOnlySpan<double> inner)
    {
        double sum = 0;
        for (int i = 0; i < inner.Length; i++)
            sum += inner[i] == 0 ? 0 : partials[i] * inner[i];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<double> Gather(double[] source, int node, double[] buffer)
    {
        int[] arguments = Tape.Arguments[node];
        for (int i = 0; i < arguments.Length; i++)
            buffer[i] = source[arguments[i]];
        return buffer.AsSpan(0, arguments.Length);
    }
}
