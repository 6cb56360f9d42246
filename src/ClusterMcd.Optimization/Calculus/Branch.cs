using ClusterMcd.Optimization.Subproblems;

namespace ClusterMcd.Optimization.Calculus;

/// <summary>
/// The set (hypodifferential + z) for one hyperdifferential vertex z, as a support oracle. A call costs two passes over the
/// model, however many vertices the Minkowski sums have.
/// </summary>
internal sealed class Branch : ISupportOracle
{
    private readonly LocalModel model;
    private readonly IReadOnlyDictionary<int, int> choices;

    /// <param name="model">The model at x.</param>
    /// <param name="choices">The edge taken at each choice term that does not take its first.</param>
    public Branch(LocalModel model, IReadOnlyDictionary<int, int> choices)
    {
        this.model = model;
        this.choices = choices;
        Offset = Support(1, new double[Dimension]).Offset;
    }

    public int Dimension => model.Dimension;

    /// <summary>b = f_λ(x) − f(x).</summary>
    public double Offset { get; }

    /// <summary>False when a choice lies in a piece that another choice left out, so that the branch repeats another one.</summary>
    public bool UsesEveryChoice()
    {
        bool[] reached = new bool[model.Terms.Length];
        reached[model.Root] = true;
        for (int slot = model.Root; slot >= 0; slot--)
        {
            if (!reached[slot] || model.Terms[slot] is not { } term)
                continue;
            foreach (
                Edge edge in term.Kind == TermKind.Choice ? term.Edges.AsSpan(choices.GetValueOrDefault(slot), 1) : term.Edges
            )
                reached[edge.Target] = true;
        }

        return choices.Keys.All(slot => reached[slot]);
    }

    public Vertex Support(double offsetWeight, ReadOnlySpan<double> h)
    {
        double[] values = new double[model.Terms.Length];
        int[] taken = new int[values.Length];
        for (int slot = 0; slot <= model.Root; slot++)
        {
            if (model.Terms[slot] is not { } term)
                continue;
            switch (term.Kind)
            {
                case TermKind.Variable:
                    values[slot] = h[term.Variable];
                    break;
                case TermKind.Sum:
                    foreach (Edge edge in term.Edges)
                        values[slot] += edge.Factor * values[edge.Target];
                    break;
                case TermKind.Ball:
                    values[slot] = Dense.Norm(Components(term, offsetWeight, values)) - offsetWeight * Radius(term);
                    break;
                default:
                    taken[slot] =
                        term.Kind == TermKind.Choice ? choices.GetValueOrDefault(slot) : Largest(term, offsetWeight, values);
                    values[slot] = Along(term.Edges[taken[slot]], offsetWeight, values);
                    break;
            }
        }

        return Collect(offsetWeight, values, taken);
    }

    /// <summary>Reverse-mode differentiation along the edges that the forward pass took.</summary>
    private Vertex Collect(double offsetWeight, double[] values, int[] taken)
    {
        double offset = 0;
        double[] gradient = new double[Dimension];
        double[] adjoints = new double[values.Length];
        adjoints[model.Root] = 1;
        for (int slot = model.Root; slot >= 0; slot--)
        {
            double adjoint = adjoints[slot];
            if (adjoint == 0 || model.Terms[slot] is not { } term)
                continue;
            if (term.Kind == TermKind.Variable)
            {
                gradient[term.Variable] += adjoint;
            }
            else if (term.Kind == TermKind.Ball)
            {
                double[] components = Components(term, offsetWeight, values);
                double length = Dense.Norm(components);
                double alignment = 0;
                for (int i = 0; i < components.Length && length > 0; i++)
                {
                    adjoints[term.Edges[i].Target] += adjoint * components[i] / length;
                    alignment += components[i] * term.Edges[i].Offset;
                }

                // ⟨u, r⟩ − ‖r‖ is 0 at h = 0, and rounding must not make an active vertex look inactive.
                bool alongValue = offsetWeight > 0 && term.Edges.All(edge => values[edge.Target] == 0);
                if (!alongValue)
                    offset += adjoint * Math.Min(0, (length > 0 ? alignment / length : 0) - Radius(term));
            }
            else
            {
                foreach (Edge edge in term.Kind == TermKind.Sum ? term.Edges : term.Edges.AsSpan(taken[slot], 1))
                {
                    adjoints[edge.Target] += adjoint * edge.Factor;
                    offset += adjoint * edge.Offset;
                }
            }
        }

        return new(offset, gradient);
    }

    private static double Along(Edge edge, double offsetWeight, double[] values) =>
        offsetWeight * edge.Offset + edge.Factor * values[edge.Target];

    private static int Largest(Term term, double offsetWeight, double[] values)
    {
        int best = 0;
        for (int i = 1; i < term.Edges.Length; i++)
        {
            if (Along(term.Edges[i], offsetWeight, values) > Along(term.Edges[best], offsetWeight, values))
                best = i;
        }

        return best;
    }

    private static double[] Components(Term ball, double offsetWeight, double[] values) =>
        Array.ConvertAll(ball.Edges, edge => Along(edge, offsetWeight, values));

    private static double Radius(Term ball) => Math.Sqrt(ball.Edges.Sum(edge => edge.Offset * edge.Offset));
}
