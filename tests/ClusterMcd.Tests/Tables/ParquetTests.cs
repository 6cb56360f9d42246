using ClusterMcd.Tables;
using Parquet;
using Parquet.Schema;

namespace ClusterMcd.Tests.Tables;

/// <summary>Parquet files that the tests write themselves, in row groups of chosen sizes.</summary>
public sealed class ParquetTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public async Task Doubles_and_large_integers_keep_every_digit()
    {
        double[] doubles = [0.1, 1 + 1e-12, 1e60, 1e-60];
        string path = await Write(doubles.Chunk(3));
        Assert.Equal(doubles, Loaded.From(File.ReadAllBytes(path)).Rows.Select(row => row[0]));

        int[] integers = [16_777_217, 5, 16_777_217, -7];
        path = await Write(integers.Chunk(3));
        Assert.Equal(integers.Select(value => (double)value), Loaded.From(File.ReadAllBytes(path)).Rows.Select(row => row[0]));
    }

    /// <summary>Labels come in batches of 16,384 rows, which may hold several groups, or a part of one.</summary>
    [Theory]
    [InlineData(10, 3)]
    [InlineData(50_000, 7_001)]
    [InlineData(50_000, 20_001)]
    public async Task Each_row_group_of_a_labeled_copy_has_its_own_labels(int rows, int groupRows)
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, rows).Select(_ => 100 * random.Next(2) + random.NextDouble())];
        await Write(values.Chunk(groupRows));
        double[][] centers = box.Run("fit t.parquet -k 2 --out labeled.parquet --json").Json.Get<double[][]>("centers");

        using ITable table = ITable.Open(box["labeled.parquet"], new());
        using IRowCursor labeled = table.ReadRows();
        foreach (double value in values)
        {
            int nearest = Math.Abs(value - centers[0][0]) < 50 ? 0 : 1;
            Assert.True(labeled.Read());
            Assert.Equal((value, nearest + 1.0), (labeled.NumberAt(0), labeled.NumberAt(1)));
            Verify.Close(Math.Abs(value - centers[nearest][0]), labeled.NumberAt(2), absolute: 1e-12);
        }

        Assert.False(labeled.Read());
    }

    /// <summary>Writes a file of one column, and returns its path.</summary>
    private async Task<string> Write<T>(IEnumerable<T[]> groups)
        where T : struct
    {
        var field = new DataField<T>("x");
        await using FileStream file = File.Create(box["t.parquet"]);
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new(field), file);
        foreach (T[] values in groups)
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            await group.WriteAsync<T>(field, values.AsMemory());
        }

        return file.Name;
    }
}
