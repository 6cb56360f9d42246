namespace ClusterMcd.Tests;

/// <summary>A test that needs Linux and a program on the PATH. It is skipped without them, except in CI, which installs them.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class NeedsProgramAttribute : FactAttribute
{
    public NeedsProgramAttribute(string program)
    {
        Program = program;
        bool present =
            OperatingSystem.IsLinux()
            && Environment.GetEnvironmentVariable("PATH")!.Split(':').Any(folder => File.Exists(Path.Join(folder, program)));
        if (!present && Environment.GetEnvironmentVariable("CI") is null)
            Skip = $"It needs Linux and {program}.";
    }

    public string Program { get; }
}
