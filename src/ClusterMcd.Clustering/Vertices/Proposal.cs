namespace ClusterMcd.Clustering.Vertices;

/// <summary>
/// A vertex with its subproblem solved: the centers for which h is not 0, and their targets x + h. The assignment λ itself is
/// not kept. Since f ≤ f_λ everywhere, moving the centers and reassigning the rows gains at least what λ would.
/// </summary>
internal sealed class Proposal(int columns)
{
    private readonly Buffer<double> targets = new();

    public Buffer<int> Labels { get; } = new();

    /// <summary>For each center listed, whether a step beyond 1 applies to it.</summary>
    public Buffer<bool> Stretches { get; } = new();

    /// <summary>b = f_λ(x) − f(x).</summary>
    public double Offset { get; set; }

    /// <summary>f(x) − f_λ(x + h), at least. For a maximum, the gain of the clusters concerned.</summary>
    public double Gain { get; set; }

    /// <summary>The part of the gain that comes from centers that stretch.</summary>
    public double StretchGain { get; set; }

    public Span<double> Target(int index) => targets.Span.Slice(index * columns, columns);

    public void Clear()
    {
        Labels.Clear();
        Stretches.Clear();
        (Offset, Gain, StretchGain) = (0, 0, 0);
    }

    public void Add(int label, ReadOnlySpan<double> target, bool stretches = false)
    {
        Labels.Add(label);
        Stretches.Add(stretches);
        target.CopyTo(targets.Resize(Labels.Count * columns)[^columns..]);
    }
}

/// <summary>
/// A family prices its vertices from per-cluster sums without forming them. Those that concern different clusters combine
/// into one vertex whose price is the sum, so a family offers a single proposal.
/// </summary>
internal interface IVertexFamily
{
    /// <summary>Fills an empty proposal, or leaves it empty when no vertex gains more than the tolerance.</summary>
    void Propose(Proposal proposal, double mu, double tolerance);
}
