using ClusterMcd.Clustering;

namespace ClusterMcd.Tests.Clustering;

public class IndexTests
{
    // The values are those of scikit-learn 1.2.1 for the data's own classes, with the first row as a cluster by itself.
    [Theory]
    [InlineData("iris", 0.1385853765720191, 2.1647168628189215, 322.76193553279484)]
    [InlineData("wine", -0.07008720704896178, 2.608643141362147, 137.1119221498453)]
    public void The_three_indices_match_scikit_learns(
        string name,
        double silhouette,
        double daviesBouldin,
        double calinskiHarabasz
    )
    {
        string[][] cells = [.. File.ReadLines(Repository.Dataset(name)).Skip(1).Select(line => line.Split(','))];
        List<string> classes = [.. cells.Select(row => row[^1]).Distinct()];
        int[] labels = [3, .. cells[1..].Select(row => classes.IndexOf(row[^1]))];
        ClusterIndices found = ClusterIndices.Of(
            RowMatrix.FromRows([.. cells.Select(row => row[..^1].Select(Repository.Number).ToArray())]),
            labels
        );
        Verify.Close(
            [silhouette, daviesBouldin, calinskiHarabasz],
            [found.Silhouette, found.DaviesBouldin, found.CalinskiHarabasz],
            1e-7
        );
    }

    [Fact]
    public void An_outlier_has_a_silhouette_of_zero() =>
        Assert.Equal(
            0.8,
            ClusterIndices
                .Of(RowMatrix.FromRows(Samples.Line(0, 0, 9, 9, 500)), [0, 0, 1, 1, ClusterModel.Outlier])
                .Silhouette
        );

    [Fact]
    public void A_weight_counts_like_repeated_rows()
    {
        ClusterIndices weighted = ClusterIndices.Of(
            RowMatrix.FromRows(Samples.Line(0, 1, 10, 12, 99), [2, 1, 1, 3, 0]),
            [0, 0, 1, 1, 1]
        );
        ClusterIndices repeated = ClusterIndices.Of(
            RowMatrix.FromRows(Samples.Line(0, 0, 1, 10, 12, 12, 12)),
            [0, 0, 0, 1, 1, 1, 1]
        );
        Verify.Close(
            [repeated.Silhouette, repeated.DaviesBouldin, repeated.CalinskiHarabasz],
            [weighted.Silhouette, weighted.DaviesBouldin, weighted.CalinskiHarabasz]
        );
    }
}
