using System.Runtime.CompilerServices;

namespace ClusterMcd.Optimization.Calculus;

/// <summary>
/// The first-order model of f(x + h) − f(x), with negations pushed down to the smooth parts. What remains are sums, maxima,
/// norms, convex functions and choices. Fixing every choice gives a convex branch f_λ, and f is the minimum of its branches.
/// </summary>
internal sealed class LocalModel
{
    public LocalModel(Evaluation at, double nu, double mu)
    {
        At = at;
        Terms = new Term?[2 * at.Values.Length];
        Weights = new double[Terms.Length];
        ActiveWeights = new double[Terms.Length];
        var builder = new TermBuilder(at, nu, mu);
        IsFinite = Build(builder);
        if (!IsFinite)
        {
            MarkBroken(builder.Broken);
            IsFinite = Build(builder);
        }

        Slots = [.. Enumerable.Range(0, Root + 1).Where(slot => Terms[slot] is not null)];
    }

    public Evaluation At { get; }

    /// <summary>By slot, arguments before their users; null where a slot does not enter f.</summary>
    public Term?[] Terms { get; }

    /// <summary>Those that enter f, in rising order.</summary>
    public int[] Slots { get; }

    /// <summary>For each slot, the largest factor by which it enters f.</summary>
    public double[] Weights { get; }

    /// <summary>The same through active pieces alone.</summary>
    public double[] ActiveWeights { get; }

    public int Root => 2 * At.Tape.Root;

    public int Dimension => At.Point.Length;

    public bool IsFinite { get; }

    public bool HasCuts => Array.Exists(Slots, slot => Terms[slot]!.Kind == TermKind.Cuts);

    /// <summary>Whether some term has infinitely many pieces.</summary>
    public bool IsCurved => Array.Exists(Slots, slot => Terms[slot]!.Kind is TermKind.Ball or TermKind.Cuts);

    /// <summary>How strongly f depends on each variable, before any slopes cancel.</summary>
    public double[] Sensitivities()
    {
        double[] found = new double[Dimension];
        foreach (int slot in Slots)
        {
            if (Terms[slot] is { Kind: TermKind.Variable } term)
                found[term.Variable] = Math.Max(found[term.Variable], ActiveWeights[slot]);
        }

        return found;
    }

    /// <summary>The size of all that is rounded on the way to a change of f, x included, as it counts in f.</summary>
    public double Magnitude()
    {
        bool[] cancels = new bool[At.Values.Length];
        cancels[At.Tape.Root] = true;
        double magnitude = 0;
        for (int i = Slots.Length - 1; i >= 0; i--)
        {
            int node = Slots[i] / 2;

            // The sums at the top are taken over changes, so their own size plays no part.
            if (cancels[node] && At.Tape.Nodes[node].Kind == NodeKind.Linear)
                Array.ForEach(At.Tape.Arguments[node], argument => cancels[argument] = true);
            else if (ActiveWeights[Slots[i]] > 0)
                magnitude += ActiveWeights[Slots[i]] * Math.Abs(At.Values[node]);
        }

        return magnitude;
    }

    /// <summary>Parents come later on the tape, so one backward pass does it. Returns whether all factors are finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Build(TermBuilder builder)
    {
        Array.Clear(Terms);
        Array.Clear(Weights);
        Array.Clear(ActiveWeights);
        Weights[Root] = 1;
        ActiveWeights[Root] = 1;
        bool finite = true;
        for (int slot = Root; slot >= 0; slot--)
        {
            if (Weights[slot] == 0)
                continue;
            Term term = builder.Build(slot, Weights[slot]);
            Terms[slot] = term;
            double[]? subgradient = term.Kind == TermKind.Cuts ? At.Partials(slot / 2) : null;

            // A convex function may turn to any argument, whatever its subgradient here says.
            double steepness = subgradient is null ? 1 : Math.Max(Dense.LargestMagnitude(subgradient), 1e-100);
            foreach (Option option in term.Options)
            {
                double active = term.Selects && option.Offset != 0 ? 0 : ActiveWeights[slot];
                foreach (Edge edge in option.Edges)
                {
                    double size = Math.Abs(edge.Factor) * steepness;
                    finite &= double.IsFinite(size);
                    Raise(ref Weights[edge.Target], Weights[slot], size);
                    Raise(ref ActiveWeights[edge.Target], active, size);
                }
            }
        }

        return finite;
    }

    /// <summary>A weight that underflows must still show that its slot is reached.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Raise(ref double weight, double parent, double factor)
    {
        if (parent > 0)
            weight = double.MaxNative(weight, factor * parent > 1e-300 ? factor * parent : 1e-300);
    }

    private void MarkBroken(bool[] broken)
    {
        for (int slot = 0; slot <= Root; slot++)
        {
            if (Terms[slot] is not { } term)
                continue;
            var needed = term.Options.Where(option => !term.Selects || option.Offset == 0).SelectMany(option => option.Edges);
            broken[slot] =
                needed.Any(edge => !double.IsFinite(edge.Factor) || broken[edge.Target])
                || (term.Kind == TermKind.Cuts && !At.Partials(slot / 2).All(double.IsFinite));
        }
    }
}
