using System.Runtime.CompilerServices;

namespace ClusterMcd.Optimization.Calculus;

/// <summary>Models one node or its negation in terms of its arguments' models. Slot 2i is node i, and slot 2i + 1 its negation.</summary>
internal sealed class TermBuilder(Evaluation at, double nu, double mu)
{
    /// <summary>A negated convex function is tried this share of its arguments' size away, along each axis.</summary>
    private const double Neighborhood = 1e-6;

    private static readonly Term Constant = new(TermKind.Sum, [new(0, 0, [])]);

    /// <summary>The slots whose models are not finite. A piece that is not active is left out rather than lead to one.</summary>
    public bool[] Broken { get; } = new bool[2 * at.Values.Length];

    /// <param name="slot">The slot.</param>
    /// <param name="weight">The largest factor by which it enters f.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Term Build(int slot, double weight)
    {
        int node = slot / 2;
        int sign = slot % 2 == 0 ? 1 : -1;
        Function function = at.Tape.Nodes[node];
        if (function.Dimension == 0)
            return Constant;
        return function.Kind switch
        {
            NodeKind.Variable => at.Tape.FixedTerms[slot] ??= new(TermKind.Variable, [], function.Index),
            NodeKind.Linear => at.Tape.FixedTerms[slot] ??= Smooth(node, sign),
            NodeKind.Smooth => Smooth(node, sign),
            NodeKind.Norm => Norm(node, sign),
            NodeKind.Convex => sign > 0 ? Convex(node) : Concave(node, weight),
            _ => Extremum(node, sign, weight),
        };
    }

    private Term Smooth(int node, int sign) => new(TermKind.Sum, [new(0, 0, Combine(node, sign, at.Partials(node)))]);

    private Term Norm(int node, int sign)
    {
        int[] arguments = at.Tape.Arguments[node];
        if (sign > 0)
            return new(TermKind.Ball, [.. arguments.Select((argument, i) => new Option(i, at.Values[argument], [To(argument, 1)]))]);
        if (at.Values[node] > 0)
            return new(TermKind.Sum, [new(0, 0, Combine(node, sign, Dense.Scale(1 / at.Values[node], at.ArgumentsOf(node))))]);

        // A component that is not smooth is an absolute value, which has only one way to go.
        Edge[] axes = [.. arguments.Select(i => To(i, -1)), .. arguments.Where(i => at.Tape.Nodes[i].IsSmooth).Select(i => To(i, 1))];
        return new(TermKind.Choice, [.. axes.Select((edge, i) => new Option(i, 0, [edge]))]) { IsSampled = arguments.Length > 1 };
    }

    private Term Convex(int node)
    {
        Option BothWays(int argument, int i) => new(i, at.Values[argument], [To(argument, 1), To(argument, -1)]);
        return new(TermKind.Cuts, [.. at.Tape.Arguments[node].Select(BothWays)]);
    }

    /// <summary>Each negated cut lies above the function, and so is a branch.</summary>
    private Term Concave(int node, double weight)
    {
        SmoothRule rule = at.Tape.Nodes[node].Rule!;
        double[] u = at.ArgumentsOf(node);
        List<double[]> slopes = [at.Partials(node)];
        List<Option> options = [new(0, 0, Combine(node, -1, slopes[0]))];
        for (int side = 0; side < 2 * u.Length; side++)
        {
            double[] axis = new double[u.Length];
            axis[side / 2] = side % 2 == 0 ? 1 : -1;
            Cut cut = Cut.Toward(rule, u, axis, Neighborhood);
            double depth = cut.Depth(u, at.Values[node]);

            // Where the function is smooth, the slopes nearby are nearly the same.
            bool isNew = slopes.TrueForAll(slope => Dense.Norm(Dense.Step(slope, -1, cut.Slope)) > 1e-3 * Dense.Norm(slope));
            if (!isNew || !(weight * depth <= mu))
                continue;
            slopes.Add(cut.Slope);
            options.Add(new(side + 1, depth, Combine(node, -1, cut.Slope)));
        }

        return new(TermKind.Choice, [.. options.OrderBy(option => option.Offset)]) { IsSampled = true };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Term Extremum(int node, int sign, double weight)
    {
        bool isMax = at.Tape.Nodes[node].Kind == NodeKind.Max == sign > 0;
        int[] arguments = at.Tape.Arguments[node];
        var options = new List<Option>(arguments.Length);
        for (int i = 0; i < arguments.Length; i++)
        {
            double gap = at.Gap(node, arguments[i]);
            Edge edge = To(arguments[i], sign);
            if (gap == 0 || (double.IsFinite(gap) && weight * gap <= (isMax ? nu : mu) && !Broken[edge.Target]))
                options.Add(new(i, isMax ? -gap : gap, [edge]));
        }

        return isMax ? new(TermKind.Max, [.. options]) : new(TermKind.Choice, [.. options.OrderBy(option => option.Offset)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Edge[] Combine(int node, int sign, double[] partials)
    {
        int[] arguments = at.Tape.Arguments[node];
        var edges = new Edge[arguments.Length];
        int count = 0;
        for (int i = 0; i < arguments.Length; i++)
        {
            if (partials[i] != 0 && at.Tape.Nodes[arguments[i]].Dimension > 0)
                edges[count++] = To(arguments[i], sign * partials[i]);
        }

        return count == edges.Length ? edges : edges[..count];
    }

    // A smooth argument is linear in h and takes any factor. A nonsmooth one takes the sign into its own model.
    private Edge To(int node, double factor) =>
        at.Tape.Nodes[node].IsSmooth || factor > 0 ? new(2 * node, factor) : new(2 * node + 1, -factor);
}
