namespace ClusterMcd.Clustering.Objectives;

/// <summary>A row, its second nearest center, its cost for each unit of weight, and how much more that would be there.</summary>
internal readonly record struct BoundaryRow(int Row, int Neighbor, double Cost, double Margin) : IComparable<BoundaryRow>
{
    public int CompareTo(BoundaryRow other)
    {
        if (Neighbor != other.Neighbor)
            return Neighbor - other.Neighbor;
        if (Margin < other.Margin)
            return -1;
        return Margin > other.Margin ? 1 : Row - other.Row;
    }
}
