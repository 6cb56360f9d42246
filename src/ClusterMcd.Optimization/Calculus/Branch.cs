using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Calculus;

/// <summary>
/// The set (hypodifferential + z) for one hyperdifferential vertex z. It is never listed: as a support oracle, or as a sum of
/// maxima, it costs a pass over the model however many vertices the Minkowski sums have. Term 0 is the part that is linear.
/// </summary>
internal sealed class Branch : ISupportOracle, ISumOfMaxima
{
    private const int FewestGroups = 32;

    private readonly LocalModel model;
    private readonly IReadOnlyDictionary<int, int> choices;
    private readonly ModelPass pass;
    private readonly Edge[][] maxima;
    private readonly RoutedPiece linear;

    /// <param name="model">The model at x.</param>
    /// <param name="choices">The position of the option taken at each choice that does not take its first.</param>
    public Branch(LocalModel model, IReadOnlyDictionary<int, int> choices)
    {
        this.model = model;
        this.choices = choices;
        pass = new(model);
        foreach ((int slot, int position) in choices)
            pass.Taken[slot] = position;
        pass.Forward(1, new double[Dimension]);
        Offset = pass.Values[model.Root];
        List<Edge> frontier = [];
        linear = pass.Collect(0, [new(model.Root, 1)], frontier);
        frontier.Reverse();

        maxima = Grouped(frontier);
    }

    public int Dimension => model.Dimension;

    public int Terms => maxima.Length + 1;

    /// <summary>b = f_λ(x) − f(x).</summary>
    public double Offset { get; }

    /// <summary>
    /// False when a choice lies in a piece that another choice left out, so that the branch repeats another one.
    /// </summary>
    public static bool UsesEveryChoice(LocalModel model, IReadOnlyDictionary<int, int> choices)
    {
        bool[] reached = new bool[model.Terms.Length];
        reached[model.Root] = true;
        foreach (int slot in Enumerable.Reverse(model.Slots))
        {
            Term term = model.Terms[slot]!;
            if (!reached[slot])
                continue;
            foreach (
                Option option in term.Kind == TermKind.Choice
                    ? term.Options.AsSpan(choices.GetValueOrDefault(slot), 1)
                    : term.Options
            )
            {
                foreach (Edge edge in option.Edges)
                    reached[edge.Target] = true;
            }
        }

        return choices.Keys.All(slot => reached[slot]);
    }

    public Vertex Support(double offsetWeight, ReadOnlySpan<double> h)
    {
        pass.Forward(offsetWeight, h);
        Piece piece = pass.Collect(0, [new(model.Root, 1)]);
        double[] slope = new double[Dimension];
        piece.Slope.AddTo(slope, 1);
        return new(piece.Offset, slope);
    }

    public void Evaluate(ReadOnlySpan<double> h, Span<double> values)
    {
        pass.Forward(1, h);
        values[0] = linear.At(h);
        for (int i = 0; i < maxima.Length; i++)
        {
            values[i + 1] = 0;
            foreach (Edge edge in maxima[i])
                values[i + 1] += edge.Factor * pass.Values[edge.Target];
        }
    }

    public Piece Largest(int term) => term == 0 ? linear : pass.Collect(term, maxima[term - 1]);

    /// <summary>The model's value at h.</summary>
    public double At(ReadOnlySpan<double> h)
    {
        pass.Forward(1, h);
        return pass.Values[model.Root];
    }

    /// <summary>
    /// This branch's likes of pieces from another point, with the same weights. Those that have none are left out.
    /// </summary>
    public List<Weighted> Recall(IEnumerable<Weighted> earlier)
    {
        var terms = maxima.Index().ToDictionary(entry => entry.Item[0].Target, entry => entry.Index + 1);
        terms[-1] = 0;
        List<Weighted> recalled = [];
        foreach ((Piece piece, double weight) in earlier)
        {
            if (piece is RoutedPiece routed && terms.TryGetValue(routed.Slot, out int term) && pass.Follow(routed.Route))
                recalled.Add(new(Largest(term), weight));
        }

        return recalled;
    }

    /// <summary>The branch that makes the same choices in the model at another point.</summary>
    public Branch In(LocalModel other)
    {
        var same = new Dictionary<int, int>();
        foreach (int slot in model.Slots)
        {
            if (model.Terms[slot] is { Kind: TermKind.Choice } mine && other.Terms[slot] is { Kind: TermKind.Choice } theirs)
                same[slot] = Math.Max(0, theirs.Find(mine.Options[choices.GetValueOrDefault(slot)].Id));
        }

        return new(other, same);
    }

    /// <summary>The terms of the subproblem, each the sum of some of the model's.</summary>
    private Edge[][] Grouped(List<Edge> frontier)
    {
        // Each curved term needs many cuts of its own. Where they outnumber the variables, fewer cuts describe their sum.
        Edge[] curved = [.. frontier.Where(edge => model.Terms[edge.Target]!.Kind != TermKind.Max)];
        Edge[] polyhedral = [.. frontier.Where(edge => model.Terms[edge.Target]!.Kind == TermKind.Max)];

        // The solver turns one term at a time, and in few variables it turns only a few in each pass over the model. A piece of
        // a group turns all of its terms at once.
        int size = (int)Math.Max(1, polyhedral.Length / Math.Max(FewestGroups, 4L * Dimension * Dimension));
        if (curved.Length > Dimension)
            return [curved, .. polyhedral.Chunk(size)];
        return size == 1 ? [.. frontier.Chunk(1)] : [.. curved.Chunk(1), .. polyhedral.Chunk(size)];
    }
}
