namespace Farkas.Options;

internal sealed record CrossoverOptions;
