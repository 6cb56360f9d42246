namespace ClusterMcd.Clustering.Objectives;

/// <summary>A row, its second nearest center, its cost for each unit of weight, and how much more that would be there.</summary>
internal readonly record struct BoundaryRow(int Row, int Neighbor, double Cost, double Margin) : IComparable<BoundaryRow>
{
    public int CompareTo(BoundaryRow other) =>
        Neighbor != other.Neighbor ? Neighbor - other.Neighbor
        : Margin < other.Margin ? -1
        : Margin > other.Margin ? 1
        : Row - other.Row;
}
