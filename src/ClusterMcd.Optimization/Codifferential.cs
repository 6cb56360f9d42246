using ClusterMcd.Optimization.Calculus;

namespace ClusterMcd.Optimization;

/// <summary>
/// A truncated codifferential, by the paper's calculus rules. The gradient of a smooth part goes into the hyperdifferential
/// inside a min, and into the hypodifferential elsewhere.
/// </summary>
public sealed class Codifferential
{
    private readonly Evaluation evaluation;
    private readonly double nu;
    private readonly double mu;
    private (Vertex[] Hypo, Vertex[] Hyper)? vertices;

    internal Codifferential(Evaluation evaluation, double nu, double mu)
    {
        this.evaluation = evaluation;
        this.nu = nu;
        this.mu = mu;
    }

    /// <summary>Points (a, v) whose convex hull is the hypodifferential, by falling a.</summary>
    /// <exception cref="InvalidOperationException">The function has a norm or a convex function, or a set has over 100,000 points.</exception>
    public IReadOnlyList<Vertex> Hypodifferential => Vertices.Hypo;

    /// <summary>Points (b, w) whose convex hull is the hyperdifferential, by rising b.</summary>
    /// <exception cref="InvalidOperationException">The function has a norm or a convex function, or a set has over 100,000 points.</exception>
    public IReadOnlyList<Vertex> Hyperdifferential => Vertices.Hyper;

    private (Vertex[] Hypo, Vertex[] Hyper) Vertices => vertices ??= List();

    /// <summary>max (a + ⟨v, h⟩) over the hypodifferential. It lists no vertices, so it works for every function.</summary>
    public double HypoSupport(IReadOnlyList<double> h) => Supports(h).Hypo;

    /// <summary>min (b + ⟨w, h⟩) over the hyperdifferential. It lists no vertices, so it works for every function.</summary>
    public double HyperSupport(IReadOnlyList<double> h) => Supports(h).Hyper;

    private (double Hypo, double Hyper) Supports(IReadOnlyList<double> h)
    {
        Require.Length(h.Count, evaluation.Point.Length, nameof(h));
        (double upper, double lower) = CalculusRules.Apply(evaluation, nu, mu, new SupportValues(h));
        return (upper, -lower);
    }

    private (Vertex[], Vertex[]) List()
    {
        (Vertex[] upper, Vertex[] lower) = CalculusRules.Apply(evaluation, nu, mu, new VertexLists(evaluation.Point.Length));
        return (
            [.. upper.OrderByDescending(vertex => vertex.Offset)],
            [
                .. lower
                    .Select(vertex => new Vertex(0 - vertex.Offset, Dense.Scale(-1, vertex.Slope)))
                    .OrderBy(vertex => vertex.Offset),
            ]
        );
    }
}
