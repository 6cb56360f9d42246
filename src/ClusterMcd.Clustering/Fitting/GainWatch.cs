using ClusterMcd.Clustering.Assignments;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>Ends a descent at the first step that gains less than a share of the cost.</summary>
internal sealed class GainWatch(Assignment assignment, double tolerance)
{
    private double previous = assignment.Cost;

    /// <summary>Whether the last step gained less than the tolerance.</summary>
    public bool IsReached { get; private set; }

    /// <summary>Judges the step that was just taken, and returns whether the descent should take another.</summary>
    public bool GoesOn()
    {
        // A step may have seen only some of the centers, so what the others offer counts too.
        if (GainedTooLittle)
            assignment.Refresh();
        IsReached = GainedTooLittle;
        previous = assignment.Cost;
        return !IsReached;
    }

    private bool GainedTooLittle => tolerance > 0 && previous - assignment.Cost < tolerance * assignment.Cost;
}
