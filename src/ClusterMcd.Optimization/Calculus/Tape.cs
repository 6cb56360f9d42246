namespace ClusterMcd.Optimization.Calculus;

internal enum NodeKind
{
    Variable,
    Smooth,
    Max,
    Min,
    Norm,
}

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
    }

    public Function[] Nodes { get; }

    /// <summary>For each node, its arguments' positions in <see cref="Nodes"/>.</summary>
    public int[][] Arguments { get; }

    public int MostArguments { get; }

    public int Root => Nodes.Length - 1;
}
