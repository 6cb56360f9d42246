namespace ClusterMcd.Optimization.Calculus;

internal enum NodeKind
{
    Variable,
    Linear,
    Smooth,
    Convex,
    Max,
    Min,
    Norm,
}

/// <summary>A function of a node's arguments, and its gradient or a subgradient.</summary>
internal sealed record SmoothRule(Func<ReadOnlySpan<double>, double> Value, Action<ReadOnlySpan<double>, Span<double>> Gradient);

/// <summary>An expression's distinct nodes, arguments first. Every pass is a loop over it, so depth costs no stack.</summary>
internal sealed class Tape
{
    public Tape(Function root)
    {
        var positions = new Dictionary<Function, int>();
        var nodes = new List<Function>();
        var pending = new Stack<(Function Node, int Next)>([(root, 0)]);
        while (pending.TryPop(out var top))
        {
            if (top.Next == top.Node.Arguments.Length)
            {
                positions[top.Node] = nodes.Count;
                nodes.Add(top.Node);
                continue;
            }

            pending.Push((top.Node, top.Next + 1));
            Function argument = top.Node.Arguments[top.Next];
            if (!positions.ContainsKey(argument))
                pending.Push((argument, 0));
        }

        Nodes = [.. nodes];
        Arguments = [.. nodes.Select(node => Array.ConvertAll(node.Arguments, argument => positions[argument]))];
        MostArguments = Arguments.Max(arguments => arguments.Length);
        Summands = FindSummands();
    }

    public Function[] Nodes { get; }

    /// <summary>For each node, its arguments' positions in <see cref="Nodes"/>.</summary>
    public int[][] Arguments { get; }

    public int MostArguments { get; }

    public int Root => Nodes.Length - 1;

    /// <summary>The models that are the same at every point, by slot. Threads that race store equal ones.</summary>
    public Term?[] FixedTerms => field ??= new Term?[2 * Nodes.Length];

    /// <summary>The root as a sum of multiples of nodes, without its constant part.</summary>
    public (int Node, double Factor)[] Summands { get; }

    private (int, double)[] FindSummands()
    {
        double[] factors = new double[Nodes.Length];
        factors[Root] = 1;
        var summands = new List<(int, double)>();
        for (int node = Root; node >= 0; node--)
        {
            if (factors[node] == 0 || Nodes[node].Dimension == 0)
                continue;
            if (Nodes[node].Kind != NodeKind.Linear)
                summands.Add((node, factors[node]));
            for (int i = 0; i < Nodes[node].Coefficients.Length; i++)
                factors[Arguments[node][i]] += factors[node] * Nodes[node].Coefficients[i];
        }

        return [.. summands];
    }
}
