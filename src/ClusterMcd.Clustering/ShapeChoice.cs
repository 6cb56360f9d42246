namespace ClusterMcd.Clustering;

/// <summary>The shape that the rows show.</summary>
public sealed class ShapeChoice
{
    internal ShapeChoice(Shape shape, string reason)
    {
        Shape = shape;
        Reason = reason;
    }

    /// <summary>Round, oval or free.</summary>
    public Shape Shape { get; }

    /// <summary>Why, in a sentence for people. Its wording may change from release to release.</summary>
    public string Reason { get; }
}
