namespace ClusterMcd.Optimization.Calculus;

internal enum TermKind
{
    Variable,

    /// <summary>Its one option.</summary>
    Sum,

    /// <summary>The largest of its options.</summary>
    Max,

    /// <summary>The option that a branch takes. They come by rising offset.</summary>
    Choice,

    /// <summary>A norm. Each option is a component, with its value as the offset.</summary>
    Ball,

    /// <summary>A convex function. Each option is an argument, with its value as the offset, and an edge up and one down.</summary>
    Cuts,
}

/// <summary>A multiple of the term in another slot.</summary>
internal readonly record struct Edge(int Target, double Factor);

/// <summary>Offset + the sum of the edges. The id tells the same option in the model at another point.</summary>
internal readonly record struct Option(int Id, double Offset, Edge[] Edges);

/// <summary>One node of a local model.</summary>
internal sealed record Term(TermKind Kind, Option[] Options, int Variable = 0)
{
    /// <summary>Whether a few options stand in for infinitely many, as at the kink of a negated norm.</summary>
    public bool IsSampled { get; init; }

    /// <summary>Whether its options are alternatives, of which those with an offset are not active.</summary>
    public bool Selects => Kind is TermKind.Max or TermKind.Choice;

    /// <summary>The position of the option with this id, or −1.</summary>
    public int Find(int id)
    {
        if (id < Options.Length && Options[id].Id == id)
            return id;
        return Array.FindIndex(Options, option => option.Id == id);
    }
}
