using ClusterMcd.Clustering.Sampling;
using ClusterMcd.Clustering.Scanning;

namespace ClusterMcd.Clustering.Assignments;

/// <summary>Rows in this process, together with the scanner and the rule by which they are assigned to any centers.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Scanner">How they meet the centers.</param>
/// <param name="Rule">Which assignments are allowed.</param>
internal sealed record Assigner(RowStore Rows, Scanner Scanner, AssignmentRule Rule)
{
    /// <summary>Makes an assigner with the scanner that suits these rows and k centers.</summary>
    public static Assigner For(FitContext context, RowStore rows, AssignmentRule rule, int k) =>
        new(rows, Scanner.For(context, rows, k), rule);

    public ISeeding Seeding(FitContext context, int k) => Scanner.Seeding(context, Rows, k);

    /// <inheritdoc cref="AssignmentRule.Assign"/>
    public LocalAssignment Assign(FitContext context, Solution start, int[]? labels = null) =>
        Rule.Assign(context, Scanner, Rows, start, labels);

    /// <summary>Draws a sample, unless that would save less than half of the rows.</summary>
    public Sample Sample(FitContext context, SampleRequest request) =>
        SampleRequest.Pays(Rows.Count, request.Size) ? Rule.Sample(context, Scanner, Rows, request) : new(Rows, Rule);
}
