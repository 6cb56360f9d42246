using System.Runtime.CompilerServices;
using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Calculus;

/// <summary>What a piece takes at one slot: the option with an id, or a cut.</summary>
internal readonly record struct Turn(int Slot, int Id, Cut? Cut);

/// <summary>A piece that knows how it came about, so that the model at the next point can produce its like.</summary>
internal sealed class RoutedPiece(int term, double offset, Sparse slope, int slot, Turn[] route) : Piece(term, offset, slope)
{
    /// <summary>Where its term starts, or −1 for the part that is linear.</summary>
    public int Slot { get; } = slot;

    public Turn[] Route { get; } = route;

    /// <summary>Whether it passes a choice whose options are only a sample.</summary>
    public bool IsSampled { get; init; }
}

/// <summary>
/// A forward pass finds the value of every slot at h, and a reverse pass from any slot the affine piece that attains it.
/// </summary>
internal sealed class ModelPass(LocalModel model)
{
    private readonly Cut?[] cuts = new Cut?[model.Terms.Length];
    private readonly double[] adjoints = new double[model.Terms.Length];
    private readonly PriorityQueue<int, int> pending = new();
    private readonly double[] gradient = new double[model.Dimension];
    private readonly bool[] touched = new bool[model.Dimension];
    private readonly List<int> variables = [];
    private readonly List<Turn> route = [];
    private double offsetWeight = 1;

    public double[] Values { get; } = new double[model.Terms.Length];

    /// <summary>
    /// The position of the option in use at each slot. A pass sets it for maxima, and leaves choices as they are.
    /// </summary>
    public int[] Taken { get; } = new int[model.Terms.Length];

    /// <summary>Maximizes weight · a + ⟨v, h⟩ at every slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(double weight, ReadOnlySpan<double> h)
    {
        offsetWeight = weight;
        foreach (int slot in model.Slots)
        {
            Term term = model.Terms[slot]!;
            Values[slot] = term.Kind switch
            {
                TermKind.Variable => h[term.Variable],
                TermKind.Sum or TermKind.Choice => Along(term.Options[Taken[slot]]),
                TermKind.Max => Largest(slot, term),
                TermKind.Ball => Ball(slot, term),
                _ => Cuts(slot, term),
            };
        }
    }

    /// <summary>Makes the next reverse pass follow a route. Returns false if this model has no such turns.</summary>
    public bool Follow(Turn[] turns)
    {
        foreach ((int slot, int id, Cut? cut) in turns)
        {
            if (
                model.Terms[slot] is not { } term
                || (cut is null ? term.Find(id) < 0 : term.Kind is not (TermKind.Ball or TermKind.Cuts))
            )
                return false;
            if (cut is null)
                Taken[slot] = term.Find(id);
            cuts[slot] = cut;
        }

        return true;
    }

    /// <summary>Reverse-mode differentiation along the options in use. It costs only what it reaches.</summary>
    /// <param name="index">The index of the piece's term.</param>
    /// <param name="starts">The slots whose sum the term is.</param>
    /// <param name="frontier">If given, the pass stops at slots that are not linear, and lists them here with their multiples.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RoutedPiece Collect(int index, Edge[] starts, List<Edge>? frontier = null)
    {
        double offset = 0;
        bool sampled = false;
        route.Clear();
        foreach (Edge start in starts)
            Push(start, 1);
        while (pending.TryDequeue(out int slot, out _))
        {
            double adjoint = adjoints[slot];
            adjoints[slot] = 0;
            Term term = model.Terms[slot]!;
            if (adjoint == 0)
                continue;
            sampled |= term.IsSampled && model.ActiveWeights[slot] > 0;
            if (frontier is not null && term.Kind is not (TermKind.Sum or TermKind.Choice))
                frontier.Add(new(slot, adjoint));
            else
                offset +=
                    adjoint
                    * (
                        term.Kind is TermKind.Ball or TermKind.Cuts ? PushCut(slot, term, adjoint) : PushOption(slot, term, adjoint)
                    );
        }

        return new(index, offset, TakeGradient(), frontier is null ? starts[0].Target : -1, [.. route]) { IsSampled = sampled };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double PushOption(int slot, Term term, double adjoint)
    {
        Option option = term.Options[Taken[slot]];
        if (term.Kind == TermKind.Max)
            route.Add(new(slot, option.Id, null));
        foreach (Edge edge in option.Edges)
            Push(edge, adjoint);
        return option.Offset;
    }

    private double PushCut(int slot, Term term, double adjoint)
    {
        Cut cut = cuts[slot]!;
        route.Add(new(slot, 0, cut));
        for (int i = 0; i < cut.Slope.Length; i++)
        {
            Edge[] edges = term.Options[i].Edges;
            bool down = cut.Slope[i] < 0 && edges.Length > 1;
            Push(edges[down ? 1 : 0], adjoint * (down ? -cut.Slope[i] : cut.Slope[i]));
        }

        return -Depth(slot, cut);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Push(Edge edge, double adjoint)
    {
        Term target = model.Terms[edge.Target]!;
        if (target.Kind == TermKind.Variable)
        {
            if (!touched[target.Variable])
                variables.Add(target.Variable);
            touched[target.Variable] = true;
            gradient[target.Variable] += adjoint * edge.Factor;
            return;
        }

        if (adjoints[edge.Target] == 0)
            pending.Enqueue(edge.Target, -edge.Target);
        adjoints[edge.Target] += adjoint * edge.Factor;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Sparse TakeGradient()
    {
        int[] indices = [.. variables];
        variables.Clear();
        Array.Sort(indices);
        double[] entries = new double[indices.Length];
        for (int i = 0; i < indices.Length; i++)
        {
            entries[i] = gradient[indices[i]];
            gradient[indices[i]] = 0;
            touched[indices[i]] = false;
        }

        return new(indices, entries);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Along(Option option)
    {
        double sum = 0;
        foreach (Edge edge in option.Edges)
            sum += edge.Factor * Values[edge.Target];
        return offsetWeight * option.Offset + sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Largest(int slot, Term term)
    {
        double largest = double.NegativeInfinity;
        for (int i = 0; i < term.Options.Length; i++)
        {
            double value = Along(term.Options[i]);
            if (value <= largest)
                continue;
            largest = value;
            Taken[slot] = i;
        }

        return largest;
    }

    /// <summary>The norm rises with a component that is an absolute value, so that one's model counts only above 0.</summary>
    private double Ball(int slot, Term term)
    {
        Tape tape = model.At.Tape;
        double[] components = new double[term.Options.Length];
        for (int i = 0; i < components.Length; i++)
        {
            double component = Along(term.Options[i]);
            components[i] = tape.Nodes[tape.Arguments[slot / 2][i]].IsSmooth ? component : Math.Max(0, component);
        }

        cuts[slot] = Cut.OfNorm(components);
        return ValueOf(slot, term, cuts[slot]!);
    }

    /// <summary>
    /// The cut where the arguments' models lead. One that is not smooth has two, between which its true change lies.
    /// </summary>
    private double Cuts(int slot, Term term)
    {
        SmoothRule rule = model.At.Tape.Nodes[slot / 2].Rule!;
        double[] u = model.At.ArgumentsOf(slot / 2);
        double unit = offsetWeight > 0 ? 1 / offsetWeight : 1;
        double[] Change(int side) =>
            Array.ConvertAll(term.Options, option =>
                (1 - 2 * side) * unit * option.Edges[side].Factor * Values[option.Edges[side].Target]
            );
        double[] up = Change(0);
        double[] down = Change(1);
        Cut[] found = up.SequenceEqual(down) ? [Cut.At(rule, u, up)] : [Cut.At(rule, u, up), Cut.At(rule, u, down)];
        cuts[slot] = found.MaxBy(cut => ValueOf(slot, term, cut));
        return ValueOf(slot, term, cuts[slot]!);
    }

    private double ValueOf(int slot, Term term, Cut cut)
    {
        double value = -offsetWeight * Depth(slot, cut);
        for (int i = 0; i < cut.Slope.Length; i++)
        {
            Edge[] edges = term.Options[i].Edges;
            bool down = cut.Slope[i] < 0 && edges.Length > 1;
            Edge edge = edges[down ? 1 : 0];
            value += (down ? -cut.Slope[i] : cut.Slope[i]) * edge.Factor * Values[edge.Target];
        }

        return value;
    }

    private double Depth(int slot, Cut cut)
    {
        double value = model.At.Values[slot / 2];
        double[] u = model.At.ArgumentsOf(slot / 2);

        // A cut from far away is lowered by its rounding error, which could otherwise pass it off as active here.
        if (model.Terms[slot]!.Kind == TermKind.Cuts)
            return cut.Depth(u, value) + 4 * Dense.Roundoff * Dense.AbsoluteDot(cut.Slope, Dense.Step(u, -1, cut.Anchor));

        // ‖u‖ − ⟨s, u⟩ for a unit s, without the cancellation that would make an active vertex look inactive.
        if (value == 0 || Dense.Norm(cut.Slope) == 0)
            return value;
        double[] turn = Dense.Step(cut.Slope, -(1 / value), u);
        return value * Dense.Dot(turn, turn) / 2;
    }
}
