namespace ClusterMcd.Tests.Cli;

/// <summary>What would not fit in a small heap is refused before the work, by a message that names the cause.</summary>
public sealed class MemoryTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("5000 1900000 1", "1,900,000 columns")]
    [InlineData("100000000 10 1", "100,000,000 rows")]
    [InlineData("5000 5000 20000000", "20,000,000 numbers")]
    public void A_matrix_is_refused_by_its_size_line(string size, string cause)
    {
        // Reading on would end at the damaged entry, with another message.
        box.Write("t.mtx", $"%%MatrixMarket matrix coordinate real general\n{size}\ndamaged\n");
        Fit("t.mtx -k 4000", megabytes: 512).Failed(1, "t.mtx", cause, "512 MB here");
    }

    [Fact]
    public void A_full_array_is_refused_once_its_nonzeros_are_too_many()
    {
        string entries = string.Concat(Enumerable.Repeat("1\n", 3_000_000));
        box.Write("t.mtx", $"%%MatrixMarket matrix array real general\n3000 1000\n{entries}");
        Fit("t.mtx -k 2", megabytes: 64).Failed(1, "t.mtx", "numbers or more", "64 MB here");
    }

    [Fact]
    public void Sparse_rows_are_refused_for_their_centers_and_fit_with_fewer()
    {
        IEnumerable<string> entries = Enumerable.Range(1, 5000).Select(row => $"{row} {4 * row} 1\n");
        box.Write("t.mtx", $"%%MatrixMarket matrix coordinate real general\n5000 20000 5000\n{string.Concat(entries)}");
        Fit("t.mtx -k 4000", megabytes: 512).Failed(1, "4000 centers of 20000 columns do not fit", "of 512 MB");
        Fit("t.mtx -k 4 --effort fast", megabytes: 512).Succeeded();
    }

    [Theory]
    [InlineData(1, 512, "Rows of 400000 columns do not fit in memory, even with one center")]
    [InlineData(2, 512, "2 centers of 400000 columns do not fit")]
    [InlineData(1, 64, "\"v\" of t.csv holds lists of 400,000 numbers")]
    public void A_long_list_in_a_cell_is_refused(int k, int megabytes, string cause)
    {
        WriteLists(rows: k, length: 400_000);
        Fit($"t.csv -k {k}", megabytes).Failed(1, cause, $" {megabytes} MB");
    }

    [Fact]
    public void Wide_rows_are_refused_only_for_what_their_fit_would_take()
    {
        WriteLists(rows: 20, length: 20_000);
        Fit("t.csv -k 12 --effort fast", megabytes: 96).Succeeded();
        Fit("t.csv -k 20", megabytes: 96).Failed(1, "20 centers of 20000 columns do not fit");
        Fit("t.csv -k 2..20", megabytes: 96).Failed(1, "20 centers of 20000 columns do not fit");
        Fit("t.csv -k 12 --effort fast --objective kmedians", megabytes: 96).Failed(1, "12 centers of 20000 columns do not fit");
    }

    private void WriteLists(int rows, int length)
    {
        var random = new Random(1);
        string List() => string.Join(',', random.GetItems<char>("0123456789", length));
        box.Write("t.csv", "v\n" + string.Concat(Enumerable.Range(0, rows).Select(_ => $"\"[{List()}]\"\n")));
    }

    private Outcome Fit(string line, int megabytes)
    {
        box.Variables["DOTNET_GCHeapHardLimit"] = $"{megabytes << 20:X}";
        return box.Run($"fit {line}");
    }
}
