namespace ClusterMcd.Optimization.Calculus;

internal enum TermKind
{
    Variable,
    Sum,
    Max,
    Choice,
    Ball,
}

/// <summary>Offset + Factor · (term at Target). In a ball, Offset is the component's value.</summary>
internal readonly record struct Edge(int Target, double Factor, double Offset);

/// <summary>One node of a local model. <paramref name="Weight"/> is the largest factor by which it enters f.</summary>
internal sealed record Term(TermKind Kind, Edge[] Edges, double Weight, int Variable = 0);

/// <summary>
/// The first-order model of f(x + h) − f(x), with negations pushed down to the smooth parts. What remains are sums, maxima,
/// norms and choices. Fixing every choice gives a convex branch f_λ, and f is the minimum of its branches.
/// </summary>
internal sealed class LocalModel
{
    private readonly Evaluation at;

    public LocalModel(Evaluation at, double nu, double mu)
    {
        this.at = at;

        // Slot 2i models node i, and slot 2i + 1 its negation. Parents come later on the tape, so one backward pass does it.
        Terms = new Term?[2 * at.Values.Length];
        double[] weights = new double[Terms.Length];
        weights[Root] = 1;
        for (int slot = Root; slot >= 0; slot--)
        {
            if (weights[slot] == 0)
                continue;
            Term term = Build(slot / 2, slot % 2 == 0 ? 1 : -1, weights[slot], nu, mu);
            Terms[slot] = term;
            foreach (Edge edge in term.Edges)
            {
                IsFinite &= double.IsFinite(edge.Factor);
                weights[edge.Target] = Math.Max(weights[edge.Target], weights[slot] * Math.Abs(edge.Factor));
            }
        }
    }

    /// <summary>Arguments before their users; null where a slot does not enter f.</summary>
    public Term?[] Terms { get; }

    public int Root => 2 * at.Tape.Root;

    public int Dimension => at.Point.Length;

    public bool IsFinite { get; } = true;

    /// <summary>True at the kink of a negated norm, where a few directions stand in for a whole sphere of branches.</summary>
    public bool IsSampled { get; private set; }

    private Term Build(int node, int sign, double weight, double nu, double mu)
    {
        Function function = at.Tape.Nodes[node];
        int[] arguments = at.Tape.Arguments[node];
        if (function.Dimension == 0)
            return new(TermKind.Sum, [], weight);

        switch (function.Kind)
        {
            case NodeKind.Variable:
                return new(TermKind.Variable, [], weight, function.Index);
            case NodeKind.Smooth:
                var partials = at.Partials(node)
                    .Zip(arguments)
                    .Where(term => term.First != 0 && at.Tape.Nodes[term.Second].Dimension > 0);
                return new(TermKind.Sum, [.. partials.Select(term => To(term.Second, sign * term.First, 0))], weight);
            case NodeKind.Norm when sign > 0:
                return new(TermKind.Ball, [.. arguments.Select(i => To(i, 1, at.Values[i]))], weight);
            case NodeKind.Norm when at.Values[node] > 0:
                return new(TermKind.Sum, [.. arguments.Select(i => To(i, -at.Values[i] / at.Values[node], 0))], weight);
            case NodeKind.Norm:
                IsSampled |= arguments.Length > 1;
                return new(TermKind.Choice, [.. arguments.SelectMany(i => new[] { To(i, 1, 0), To(i, -1, 0) })], weight);
            default:
                bool isMax = function.Kind == NodeKind.Max == sign > 0;
                var pieces = arguments
                    .Where(i => double.IsFinite(at.Gap(node, i)) && weight * at.Gap(node, i) <= (isMax ? nu : mu))
                    .OrderBy(i => at.Gap(node, i))
                    .Select(i => To(i, sign, isMax ? -at.Gap(node, i) : at.Gap(node, i)));
                return new(isMax ? TermKind.Max : TermKind.Choice, [.. pieces], weight);
        }
    }

    // A smooth argument is linear in h and takes any factor. A nonsmooth one takes the sign into its own model.
    private Edge To(int node, double factor, double offset) =>
        at.Tape.Nodes[node].IsSmooth || factor > 0 ? new(2 * node, factor, offset) : new(2 * node + 1, -factor, offset);
}
